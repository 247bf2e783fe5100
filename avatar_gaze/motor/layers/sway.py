"""The slow wander of the head and the drift of the eyes. Both are curves of time alone, and need no beat."""

from random import Random

from avatar_gaze.config import Config
from avatar_gaze.motor.fidget import Wander

_SWAY_FREQUENCY, _DRIFT_FREQUENCY = 0.11, 0.45


class Sway:
    def __init__(self, random: Random) -> None:
        self._yaw, self._pitch, self._roll = (Wander(random, _SWAY_FREQUENCY) for _ in range(3))
        self._across, self._up = (Wander(random, _DRIFT_FREQUENCY) for _ in range(2))

    def of_head(self, time: float, config: Config) -> tuple[float, float, float]:
        size = config.life.sway * config.life.liveliness * config.head.amount
        return size * self._yaw.at(time), size * self._pitch.at(time), size * self._roll.at(time)

    def of_gaze(self, time: float, config: Config) -> complex:
        return config.life.drift * config.life.liveliness * complex(self._across.at(time), self._up.at(time))
