"""The engine's light half: attention and the motor, run on a fixed tick between frames."""

from collections import deque
from dataclasses import replace
from math import ceil

from avatar_gaze.attention.focus import Focus
from avatar_gaze.attention.regions import nearest_allowed
from avatar_gaze.common.geometry import Pinhole
from avatar_gaze.config import Config
from avatar_gaze.motor.controller import Motor, Sample
from avatar_gaze.motor.posture import Posture
from avatar_gaze.percept import Percept
from avatar_gaze.pose import Event, Pose

TICK_RATE = 240
TICK = 1 / TICK_RATE

_LONGEST_CATCH_UP = 10 * TICK_RATE  # after a longer gap, only its end is simulated
_FRESH_FOR = 0.5  # seconds for which a frame stays of interest
_STARTLING = 0.5
_MOST_EVENTS = 1000


class Behaviour:
    """Poses between ticks are interpolated, so the motion is the same however often it is sampled.

    Times here are ages: seconds since the engine's first call.
    """

    def __init__(self, config: Config, seed: int) -> None:
        self.config = config
        self.focus = Focus(seed, config)
        self._motor = Motor(seed, self._allowed)
        self._posture = Posture(seed)
        self._aspect = 4 / 3
        self._ticks = self._seen_at = 0
        self._before = self._after = Sample()
        self._surprise = 0.0
        self.events: deque[Event] = deque(maxlen=_MOST_EVENTS)

    @property
    def _view(self) -> Pinhole:
        return Pinhole(self.config.engine.fov, self._aspect)

    def see(self, percept: Percept | None) -> None:
        self.focus.see(percept)
        self._seen_at = self._ticks
        if percept is not None:
            self._aspect = percept.width / percept.height
            self._posture.startle(percept.surprise)
            if percept.surprise > _STARTLING:
                self._motor.startle(self._ticks * TICK)

    def advance(self, age: float) -> Pose:
        due = ceil(age * TICK_RATE - 1e-6)
        self._ticks = max(self._ticks, due - _LONGEST_CATCH_UP)
        while self._ticks < due:
            self._ticks += 1
            self._before, self._after = self._after, self._tick(self._ticks * TICK)
        sample = _between(self._before, self._after, min(1 + age * TICK_RATE - self._ticks, 1.0))
        pose = self._posture.pose(age, sample, self._surprise, self._view, self.config)
        return replace(pose, attention_x=self.focus.point[0], attention_y=self.focus.point[1])

    def _tick(self, age: float) -> Sample:
        config, motor, percept = self.config, self._motor, self.focus.percept
        shifted = False
        if motor.suppresses_vision and config.saccade.suppression:
            self.focus.suppress()
        else:
            shifted = self.focus.step(age, TICK, not motor.lids.are_shut(age), config)
        # A commanded look is steady, and so is a look at a picture that has stopped coming.
        if self.focus.is_commanded or (self._ticks - self._seen_at) * TICK > _FRESH_FOR:
            percept = None
        target = complex(*self._view.angles_at(*self.focus.point)) if shifted else None
        sample = motor.step(age, TICK, target, percept.interest if percept else 0.0, config)
        self.events.extend(motor.events)
        motor.events.clear()
        self._surprise = self._posture.step(TICK)
        return sample

    def _allowed(self, direction: complex) -> complex:
        """The nearest direction that is on the picture and, unless the host asks for it, not ignored."""
        view = self._view
        point = view.point_at(direction.real, direction.imag)
        on_picture = min(max(point[0], 0.0), 1.0), min(max(point[1], 0.0), 1.0)
        allowed = nearest_allowed(on_picture, () if self.focus.is_commanded else self.config.regions.ignore)
        return direction if allowed == point else complex(*view.angles_at(*allowed))


def _between(before: Sample, after: Sample, share: float) -> Sample:
    return Sample(
        before.gaze + share * (after.gaze - before.gaze),
        before.head + share * (after.head - before.head),
        min(max(before.blink + share * (after.blink - before.blink), 0.0), 1.0),
        after.state,
    )
