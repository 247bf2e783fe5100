"""Cutting a saved take short, and sampling it at another rate."""

import math
from dataclasses import replace
from typing import Any

from avatar_gaze.common.limits import check_take_length
from avatar_gaze.pose import Pose, Take

# Attention jumps and the state is a word: neither has values in between.
_SMOOTH = ("head_yaw", "head_pitch", "head_roll", "eye_yaw", "eye_pitch", "blink", "brow", "gaze_x", "gaze_y")
_ROUNDING = 1e-6  # of a sample


def retimed(take: Take, fps: float | None = None, duration: float | None = None) -> Take:
    """At most the first `duration` seconds of `take`, at `fps` samples a second."""
    fps = fps or take.fps
    seconds = min(duration or math.inf, take.duration)
    check_take_length(seconds, fps)
    samples = max(1, round(seconds * fps))
    poses = take.poses[:samples] if fps == take.fps else [_at(take, k / fps) for k in range(samples)]
    events = take.events if seconds == take.duration else [e for e in take.events if e.end <= seconds]
    return replace(take, fps=fps, poses=poses, events=events)


def _at(take: Take, time: float) -> Pose:
    position, last = time * take.fps, len(take) - 1
    index = min(int(position + _ROUNDING), last)
    before, after = take.poses[index], take.poses[min(index + 1, last)]
    share = max(position - index, 0.0)
    values: dict[str, Any] = {
        name: getattr(before, name) + share * (getattr(after, name) - getattr(before, name))
        for name in _SMOOTH
    }
    return replace(before, time=time, **values)
