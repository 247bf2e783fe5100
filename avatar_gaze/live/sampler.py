"""The engine in real time: poses at any instant for whoever asks, and at exactly k/60 s for the outputs."""

import math
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from avatar_gaze.engine import GazeEngine
from avatar_gaze.outputs.base import RATE
from avatar_gaze.pose import Event, Pose

_RECENT = 1.5 / RATE  # seconds

# Most of a lone sample's cost is fetching the engine into the processor's cache, so a few are made at once.
# The price is a reaction that is late by as much, unless no picture is due before then anyway.
# Commands turn it off, and it never outruns sound.
_AHEAD_WHILE_MOVING, _AHEAD_WHILE_STILL = 1 / RATE, 4 / RATE  # as the picture is
_CALM_AFTER = 1.0  # seconds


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
        self._sampled_at = self._asked_at = self._moved_at = self._picture_due = 0.0
        self._sound_due: dict[str, float] = {}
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

    def push_sound(self, method: str, samples: np.ndarray, rate: int, time: float, more_at: float) -> None:
        """Call the engine's `method`. More of that sound is due at `more_at`: do not run ahead of that."""
        with self._lock:
            self._sound_due[method] = more_at
            getattr(self._engine, method)(samples, rate, time)
            if self.origin is not None:  # now, while this thread has the cache warm
                self._work_ahead(self.elapsed())

    def note_movement(self, rest: float = 0.0) -> None:
        """The picture or the pointer has changed. The engine gets no other picture for `rest` seconds."""
        self._moved_at = self.elapsed()
        self._picture_due = self._moved_at + rest

    @contextmanager
    def engine(self, exact: bool = True) -> Iterator[GazeEngine]:
        """The engine, for this thread alone and at the present instant.

        Without `exact` it may still be at the last sample, which saves making a pose that nobody reads,
        and the call does not count as a command.
        """
        with self._lock:
            now = self.elapsed()
            if exact:
                self._asked_at = now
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
                self._work_ahead(now)
            while self._kept and self._kept[0][0].time <= now:
                due.append(self._kept.popleft())
        return due

    def coming(self) -> list[Pose]:
        """The poses that are made, but not yet due."""
        with self._lock:
            return [pose for pose, _ in self._kept]

    def _work_ahead(self, now: float) -> None:
        self._set_aside(now + self._ahead(now))

    def _ahead(self, now: float) -> float:
        if not self._keeping or now - self._asked_at < _CALM_AFTER:
            return 0.0
        ahead = _AHEAD_WHILE_STILL
        if now - self._moved_at < _CALM_AFTER:
            ahead = min(max(self._picture_due - now, _AHEAD_WHILE_MOVING), ahead)
        for due in self._sound_due.values():
            if now - due < _CALM_AFTER:
                ahead = min(ahead, max(due - now, 0.0))
        return ahead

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
