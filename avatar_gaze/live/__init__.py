"""Watching in real time. Capture, perception and the outputs each have a thread of their own."""

from avatar_gaze.live.pipeline import LivePipeline
from avatar_gaze.live.stats import Stats

__all__ = ["LivePipeline", "Stats"]
