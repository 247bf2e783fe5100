"""The engine in real time: poses at any instant for whoever asks, and at exactly k/60 s for the outputs."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from avatar_gaze.engine import GazeEngine
from avatar_gaze.outputs.base import RATE
from avatar_gaze.pose import Event, Pose

_RECENT = 1.5 / RATE  # seconds

# Most of a lone sample's cost is fetching the engine into the processor's cache. While nothing happens, a
# few are made at once, at the price of a first reaction that is late by as much.
_CALM_AFTER = 1.0  # seconds
_AHEAD = 4 / RATE


class Sampler:
    """The motor's time never goes back, so whoever moves it on first sets aside the samples on the way."""

    def __init__(self, engine: GazeEngine, duration: float | None = None) -> None:
        self.origin: float | None = None  # time 0, by `time.perf_counter`
        self._engine = engine
        self._end = math.inf if duration is None else max(round(duration * RATE), 1)
        self._next = 0
        self._keeping = False
        self._kept: deque[tuple[Pose, list[Event]]] = deque()
        self._pose = Pose()
        self._sampled_at = self._stirred_at = 0.0
        self._lock = threading.Lock()

    def start(self) -> None:
        with self._lock:
            self._advance(0.0)
            self.origin = time.perf_counter()

    def time_at(self, clock: float) -> float:
        return 0.0 if self.origin is None else clock - self.origin

    def elapsed(self) -> float:
        return self.time_at(time.perf_counter())

    def until_next_sample(self) -> float:
        elapsed = self.elapsed()
        return (math.floor(elapsed * RATE) + 1) / RATE - elapsed

    def stir(self) -> None:
        """Something has happened, and more may: do not run ahead of the clock for a while."""
        self._stirred_at = self.elapsed()

    @contextmanager
    def engine(self, exact: bool = True) -> Iterator[GazeEngine]:
        """The engine, for this thread alone and at the present instant.

        Without `exact` it may still be at the last sample, which saves making a pose that nobody reads,
        and the call does not `stir`.
        """
        with self._lock:
            now = self.elapsed()
            if exact:
                self._stirred_at = now
            if self.origin is not None and (exact or now - self._sampled_at > _RECENT):
                self._advance(now)
            yield self._engine

    def pose(self) -> Pose:
        with self.engine():
            return self._pose

    def keep_samples(self, keeping: bool) -> None:
        with self.engine() as engine:
            if keeping and not self._keeping:
                engine.pop_events()
            self._keeping = keeping
            if not keeping:
                self._kept.clear()

    def pop_samples(self) -> list[tuple[Pose, list[Event]]]:
        """Each pose that has come due since the last call, with the events that finished before it."""
        with self._lock:
            now, due = self.elapsed(), []
            if self.origin is not None and self._next / RATE <= now:
                self._set_aside(
                    now + _AHEAD if self._keeping and now - self._stirred_at > _CALM_AFTER else now
                )
            while self._kept and self._kept[0][0].time <= now:
                due.append(self._kept.popleft())
        return due

    def _advance(self, now: float) -> None:
        self._set_aside(now)
        if now >= self._sampled_at:
            self._pose, self._sampled_at = self._engine.advance(now), now
        else:
            self._pose = next((pose for pose, _ in self._kept if pose.time >= now), self._pose)

    def _set_aside(self, now: float) -> None:
        while self._keeping and self._next < self._end and self._next / RATE <= now:
            self._sampled_at = self._next / RATE
            self._pose = self._engine.advance(self._sampled_at)
            self._kept.append((self._pose, self._engine.pop_events()))
            self._next += 1
        if not self._keeping:
            self._next = max(math.floor(now * RATE) + 1, self._next)
