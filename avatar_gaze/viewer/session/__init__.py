"""Everything that the user can do in the viewer, with no window and no GL."""

from avatar_gaze.viewer.session.session import HISTORY_SECONDS, Session

__all__ = ["HISTORY_SECONDS", "Session"]
