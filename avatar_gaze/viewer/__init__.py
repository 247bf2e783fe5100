"""The window: the avatar beside what it watches, with plots and controls.

`app` owns the window and its loop, and loads only what the first frame needs. `session` holds everything that
the user can do, with no GL. `workspace` lays out the panels, which draw a session and call into it.
`memory` keeps the set-up between runs.
"""
