"""Small pictures of a source or scene in OBS, through its WebSocket server."""

from avatar_gaze.sources.obs.client import PasswordError, set_password
from avatar_gaze.sources.obs.source import ObsSource, list_sources

__all__ = ["ObsSource", "PasswordError", "list_sources", "set_password"]
