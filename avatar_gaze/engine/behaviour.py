"""The engine's light half: attention and the motor on a fixed tick, sound and the layers on a slower beat.

With `engine.coasting`, attention keeps to the beat too, and so does the motor while nothing moves fast.
"""

from collections import deque
from math import ceil

from avatar_gaze.attention.focus import Focus
from avatar_gaze.attention.regions import nearest_allowed
from avatar_gaze.common.geometry import Pinhole
from avatar_gaze.config import Config
from avatar_gaze.engine.mind import Mind
from avatar_gaze.motor.controller import Motor, Sample
from avatar_gaze.motor.layers.base import BEAT, BEAT_RATE, Moment
from avatar_gaze.motor.layers.stack import Stack
from avatar_gaze.motor.posture import Posture
from avatar_gaze.motor.seat import facing_audience
from avatar_gaze.percept import Percept
from avatar_gaze.pose import Event, Pose

TICK_RATE = 240
TICK = 1 / TICK_RATE

_TICKS_PER_BEAT = TICK_RATE // BEAT_RATE
_LONGEST_CATCH_UP = 10 * TICK_RATE  # after a longer gap, only its end is simulated
_FRESH_FOR = TICK_RATE // 2  # ticks for which a frame stays of interest
_STARTLING = 0.5
_MEETING = 5.0  # degrees from the audience within which the gaze has reached it
_MOST_EVENTS = 1000


class Behaviour:
    """Poses between ticks and beats are interpolated, so the motion is the same however often it is sampled.

    Times here are ages: seconds since the engine's first call.
    """

    def __init__(self, config: Config, seed: int) -> None:
        self._aspect = 4 / 3
        self.config = config
        self.focus = Focus(seed, config)
        self.mind = Mind(seed)
        self.layers = Stack(seed)
        self._motor = Motor(seed, self._allowed)
        self._posture = Posture(seed)
        self._ticks = self._beats = self._seen_at = 0
        self._stride = 1  # ticks between these two samples
        self._before = self._after = Sample()
        self._surprise = self._onset = 0.0
        self.events: deque[Event] = deque(maxlen=_MOST_EVENTS)

    @property
    def config(self) -> Config:
        return self._config

    @config.setter
    def config(self, config: Config) -> None:
        self._config = config
        self._view = Pinhole(config.engine.fov, self._aspect, (config.seat.x, config.seat.y))
        self._eye_level = max(self._view.angles_at(0.5, 0.5)[1], 0.0)

    def see(self, percept: Percept | None) -> None:
        self.focus.see(self.mind.see(percept, self._config))
        self._seen_at = self._ticks
        if percept is None:
            return
        if percept.width / percept.height != self._aspect:
            self._aspect = percept.width / percept.height
            self.config = self._config
        if percept.surprise:
            self._onset = max(self._onset, percept.surprise)
            self._posture.startle(percept.surprise)
        if percept.surprise > _STARTLING:
            self._motor.startle(self._ticks * TICK)

    def advance(self, age: float, time: float | None = None) -> Pose:
        """The pose at `age`, stamped with `time` if that is given."""
        due = ceil(age * TICK_RATE - 1e-6)
        self._ticks = max(self._ticks, due - _LONGEST_CATCH_UP)
        while self._ticks < due:
            self._step()
        if started := self._motor.events:
            self.events.extend(started)
            started.clear()
        sample = _between(self._before, self._after, 1 + (age * TICK_RATE - self._ticks) / self._stride)
        offsets, attention = self.layers.at(age), self.focus.point
        return self._posture.pose(
            age, sample, self._surprise, self._view, self._config, offsets, attention, time
        )

    def _step(self) -> None:
        config, motor = self._config, self._motor
        coasts = config.engine.coasting and config.saccade.reaction_speed <= 1  # a beat holds one shift
        start = self._ticks * TICK
        self._ticks += 1
        if starts_beat := self._ticks > self._beats * _TICKS_PER_BEAT:
            self._beats = ceil(self._ticks / _TICKS_PER_BEAT)
            self._beat(self._beats / BEAT_RATE)
        if starts_beat or not coasts:
            self._attend(start, BEAT if coasts else TICK)
        skipped = self._beats * _TICKS_PER_BEAT - self._ticks if coasts and motor.is_calm(start) else 0
        self._ticks, self._stride = self._ticks + skipped, 1 + skipped
        if not config.brow.smooth:
            self._surprise = self._posture.step(self._stride * TICK)
        self._before = self._after
        self._after = motor.move(self._ticks * TICK, self._stride * TICK, config)

    def _beat(self, age: float) -> None:
        """Runs on the first tick of the beat that ends at `age`."""
        config, mind = self._config, self.mind
        self.focus.wish(mind.step(age, self._view, config))
        self._motor.lids.pace = mind.conversation.blink_pace
        if mind.ears.bang:
            self._posture.startle(mind.ears.bang)
            self._motor.flinch(self._ticks * TICK)
        if mind.nod:
            self.layers.gestures.ask("nod", mind.nod)
        self.layers.step(self._moment(age), config)
        self._onset = 0.0

    def _moment(self, age: float) -> Moment:
        sample, voice, focus = self._after, self.mind.voice, self.focus
        head = facing_audience(sample.head, self._config.seat)
        return Moment(
            time=age,
            head=head,
            eyes=sample.gaze - head,
            lift=sample.gaze.imag - max(sample.head.imag, self._eye_level),
            meets_eyes=focus.is_commanded and focus.point == self._view.seat and abs(sample.gaze) < _MEETING,
            blink=sample.blink,
            surprise=self._onset,
            bang=self.mind.ears.bang,
            vowels=voice.vowels,
            is_speaking=voice.is_speaking,
            stress=voice.stress,
        )

    def _attend(self, start: float, seconds: float) -> None:
        config, motor, focus, age = self._config, self._motor, self.focus, self._ticks * TICK
        if motor.suppresses_vision and config.saccade.suppression:
            focus.suppress()
        elif focus.step(age, seconds, not motor.lids.are_shut(age), config):
            motor.notice(start, complex(*self._view.angles_at(*focus.point)), self._interest(), config)

    def _interest(self) -> float:
        """A commanded look is steady, and so is a look at a picture that has stopped coming."""
        percept = self.focus.percept
        if percept is None or self.focus.is_commanded or self._ticks - self._seen_at > _FRESH_FOR:
            return 0.0
        return percept.interest

    def _allowed(self, direction: complex) -> complex:
        """The nearest direction that is on the picture and, unless it is asked for, not ignored.

        Attention leaves the picture only for the audience or to look away, and then the gaze may follow it.
        """
        view, focus, ignored = self._view, self.focus, self._config.regions.ignore
        left, right, lower, upper = view.inner_angles
        if left < direction.real < right and lower < direction.imag < upper and not ignored:
            return direction
        allowed = x, y = point = view.point_at(direction.real, direction.imag)
        if not (0 <= x <= 1 and 0 <= y <= 1):
            focus_x, focus_y = focus.point
            allowed = (
                min(max(x, min(focus_x, 0.0)), max(focus_x, 1.0)),
                min(max(y, min(focus_y, 0.0)), max(focus_y, 1.0)),
            )
        if ignored and not focus.is_commanded:
            allowed = nearest_allowed(allowed, ignored)
        return direction if allowed == point else complex(*view.angles_at(*allowed))


def _between(before: Sample, after: Sample, share: float) -> Sample:
    if share >= 1:
        return after
    return Sample(
        before.gaze + share * (after.gaze - before.gaze),
        before.head + share * (after.head - before.head),
        min(max(before.blink + share * (after.blink - before.blink), 0.0), 1.0),
        after.state,
    )
