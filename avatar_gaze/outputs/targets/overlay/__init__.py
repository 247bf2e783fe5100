"""The avatar as a transparent web page, for OBS's Browser Source. We draw; the page only shows."""

from avatar_gaze.outputs.targets.overlay.output import OverlayOutput

__all__ = ["OverlayOutput"]
