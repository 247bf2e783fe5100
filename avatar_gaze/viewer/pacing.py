"""When a frame is worth drawing."""

from collections import deque

from avatar_gaze.pose import Pose

IDLE_PERIOD = 0.5  # seconds between frames while nothing changes
AWAKE_AFTER_INPUT = 1.0  # seconds; long enough for a tooltip to appear

# The smallest change of each curve that shows on a screen.
_NOTICEABLE = {
    **dict.fromkeys(("head_yaw", "head_pitch", "head_roll"), 0.05),
    **dict.fromkeys(("eye_yaw", "eye_pitch"), 0.2),
    **dict.fromkeys(("blink", "brow"), 0.01),
}


def looks_the_same(a: Pose, b: Pose) -> bool:
    return all(abs(getattr(a, curve) - getattr(b, curve)) < step for curve, step in _NOTICEABLE.items())


class Pacer:
    """Keeps the times of the last frames. Times are seconds on any one clock."""

    def __init__(self) -> None:
        self._times: deque[float] = deque(maxlen=30)

    @property
    def fps(self) -> float:
        span = self._times[-1] - self._times[0] if self._times else 0
        return (len(self._times) - 1) / span if span else 0.0

    def is_due(self, now: float, last_input_time: float, has_news: bool) -> bool:
        if has_news or not self._times or now - last_input_time < AWAKE_AFTER_INPUT:
            return True
        return now - self._times[-1] >= IDLE_PERIOD

    def count_frame(self, now: float) -> None:
        self._times.append(now)
