"""The nod and the shake."""

from math import cos, pi, sin, tau
from typing import Literal

from avatar_gaze.config import Config
from avatar_gaze.motor.layers.base import Moment, Offsets

Gesture = Literal["nod", "shake"]

# By taste. The nod is two dips, the second smaller; the shake is two swings to each side.
_NOD, _NOD_TIME = 12.0, 0.95  # degrees before the fading, and seconds
_SHAKE, _SHAKE_TIME = 9.0, 1.15
_SLIP = 0.8  # degrees by which the gaze may be dragged along when the eyes are at their limit


class Gestures:
    """One plays at a time, and at most one more waits, so they never pile up."""

    def __init__(self) -> None:
        self._waiting: list[tuple[Gesture, float]] = []
        self._playing: Gesture | None = None
        self._start = self._size = 0.0

    def ask(self, gesture: Gesture, strength: float) -> None:
        self._waiting[0 if self._playing else 1 :] = [(gesture, strength)]

    def step(self, moment: Moment, offsets: Offsets, config: Config) -> None:
        if self._waiting and not self._playing:
            self._playing, strength = self._waiting.pop(0)
            self._start, self._size = moment.time, _size(self._playing, strength, moment, config)
        if not self._playing:
            return
        progress = (moment.time - self._start) / (_NOD_TIME if self._playing == "nod" else _SHAKE_TIME)
        if progress >= 1:
            self._playing = None
        elif self._playing == "nod":
            offsets.pitch -= self._size * (1 - 0.8 * progress) * (1 - cos(2 * tau * progress)) / 2
        else:
            offsets.yaw += self._size * sin(pi * progress) * sin(2 * tau * progress)


def _size(gesture: Gesture, strength: float, moment: Moment, config: Config) -> float:
    """No larger than the eyes have room to cancel."""
    eye, limits = moment.eyes, config.limits
    if gesture == "nod":
        return min(strength * _NOD, max(limits.eye_pitch - eye.imag, _SLIP))
    return min(strength * _SHAKE, max(limits.eye_yaw - abs(eye.real), _SLIP))
