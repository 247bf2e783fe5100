"""How well the live pipeline keeps up."""

import statistics
import time
from collections import deque
from dataclasses import dataclass

from avatar_gaze.sources.capture import Captured

_WINDOW = 2.0  # seconds


@dataclass(frozen=True)
class Stats:
    """Means over the last two seconds. `latency` is the seconds from a frame's capture to its first pose."""

    capture_fps: float = 0.0
    engine_fps: float = 0.0
    latency: float = 0.0


class Meter:
    """One thread records, and any may read."""

    def __init__(self) -> None:
        self._records: deque[tuple[float, float, int]] = deque(maxlen=512)

    def record(self, attended: Captured) -> None:
        if self._records and attended.number < self._records[-1][2]:
            self._records.clear()  # a new source counts from 0
        self._records.append((time.perf_counter(), attended.clock, attended.number))

    def stats(self) -> Stats:
        since = time.perf_counter() - _WINDOW
        recent = [record for record in self._records.copy() if record[0] > since]
        if len(recent) < 2:
            return Stats()
        attended, captured, numbers = zip(*recent, strict=True)
        return Stats(
            capture_fps=(numbers[-1] - numbers[0]) / max(captured[-1] - captured[0], 1e-6),
            engine_fps=(len(recent) - 1) / max(attended[-1] - attended[0], 1e-6),
            latency=statistics.fmean(attended) - statistics.fmean(captured),
        )
