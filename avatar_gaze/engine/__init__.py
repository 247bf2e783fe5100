"""`GazeEngine` and its two halves, `perception` and `behaviour`. It has no clock, thread, device or GL."""

from avatar_gaze.engine.gaze_engine import LONGEST_RUN, GazeEngine, warm_up

__all__ = ["LONGEST_RUN", "GazeEngine", "warm_up"]
