"""The desktop's windows and pointer: one small interface, with one file for each system."""

import os
import sys

from avatar_gaze.errors import SourceError
from avatar_gaze.sources.desktop.base import Desktop, Layer, Rect, Shot, Window, WindowGone

__all__ = ["Desktop", "Layer", "Rect", "Shot", "Window", "WindowGone", "check_session", "open_desktop"]


def open_desktop() -> Desktop:
    """A connection for one thread, to be closed."""
    if sys.platform == "win32":
        from avatar_gaze.sources.desktop.win32 import Win32Desktop

        return Win32Desktop()
    if sys.platform == "darwin":
        from avatar_gaze.sources.desktop.macos import MacDesktop

        return MacDesktop()
    from avatar_gaze.sources.desktop.x11 import X11Desktop

    return X11Desktop()


def check_session(subject: str) -> None:
    """Refuse where Linux would seem to capture, and give only a black picture."""
    if sys.platform != "linux":
        return
    session = os.environ.get("XDG_SESSION_TYPE")
    if session == "wayland" or (session != "x11" and os.environ.get("WAYLAND_DISPLAY")):
        raise SourceError(
            f"{subject} cannot be captured on Wayland. Log in to an X11 (Xorg) session, or capture it "
            "in OBS and watch that as obs:NAME."
        )
    if not os.environ.get("DISPLAY"):
        raise SourceError(
            "There is no screen to capture: DISPLAY is not set. Run this inside a desktop session."
        )
