"""From the motor's gaze and head directions to joint angles and face weights."""

from math import exp
from random import Random

from avatar_gaze.common.geometry import Pinhole, angles_of, direction, rotation_matrix
from avatar_gaze.config import Config
from avatar_gaze.motor.controller import Sample
from avatar_gaze.motor.fidget import Wander
from avatar_gaze.pose import Pose

_SWAY_FREQUENCY, _DRIFT_FREQUENCY = 0.11, 0.45
_BROW_RISE, _BROW_FALL = 0.07, 0.6


class Posture:
    def __init__(self, seed: int) -> None:
        random = Random(f"posture {seed}")
        self._sway = [Wander(random, _SWAY_FREQUENCY) for _ in range(3)]
        self._drift = [Wander(random, _DRIFT_FREQUENCY) for _ in range(2)]
        self._surprise = self._startle = 0.0

    def startle(self, strength: float) -> None:
        self._startle = max(self._startle, strength)

    def step(self, seconds: float) -> float:
        """How surprised the brows look, 0 to 1."""
        self._startle *= exp(-seconds / _BROW_FALL)
        self._surprise += (self._startle - self._surprise) * (1 - exp(-seconds / _BROW_RISE))
        return self._surprise

    def pose(self, age: float, sample: Sample, surprise: float, view: Pinhole, config: Config) -> Pose:
        """The pose `age` seconds into the run. Head then eye, composed as rotations, give the gaze point."""
        life, limits = config.life, config.limits
        sway = life.sway * life.liveliness * config.head.amount
        head_yaw = _within(sample.head.real + sway * self._sway[0](age), limits.head_yaw)
        head_pitch = _within(sample.head.imag + sway * self._sway[1](age), limits.head_pitch)
        head_roll = _within(config.head.roll * head_yaw + sway * self._sway[2](age), limits.head_roll)
        head = rotation_matrix(head_yaw, head_pitch, head_roll)

        gaze = sample.gaze + life.drift * life.liveliness * complex(self._drift[0](age), self._drift[1](age))
        eye_yaw, eye_pitch = angles_of(head.T @ direction(gaze.real, gaze.imag))
        eye_yaw, eye_pitch = _within(eye_yaw, limits.eye_yaw), _within(eye_pitch, limits.eye_pitch)
        gaze_x, gaze_y = view.point_at(*angles_of(head @ direction(eye_yaw, eye_pitch)))

        brow = min(max(eye_pitch, 0.0) / config.brow.full_pitch + config.brow.surprise * surprise, 1.0)
        angles = head_yaw, head_pitch, head_roll, eye_yaw, eye_pitch
        return Pose(age, *angles, sample.blink, brow, gaze_x, gaze_y, state=sample.state)


def _within(angle: float, limit: float) -> float:
    return min(max(angle, -limit), limit) + 0.0
