"""From the motor's gaze and head directions, and the layers' offsets, to joint angles and face weights."""

from math import exp
from random import Random

from avatar_gaze.common.geometry import Pinhole, angles_of, direction, rotation_rows, turned, turned_back
from avatar_gaze.config import Config
from avatar_gaze.motor.controller import Sample
from avatar_gaze.motor.layers.base import Offsets
from avatar_gaze.motor.layers.sway import Sway
from avatar_gaze.motor.seat import facing_audience
from avatar_gaze.pose import Pose

_BROW_RISE, _BROW_FALL = 0.07, 0.6
_NO_OFFSETS = Offsets()


class Posture:
    def __init__(self, seed: int) -> None:
        self._sway = Sway(Random(f"posture {seed}"))
        self._surprise = self._startle = 0.0

    def startle(self, strength: float) -> None:
        self._startle = max(self._startle, strength)

    def step(self, seconds: float) -> float:
        """How surprised the brows look, 0 to 1, while `brow.smooth` is off."""
        self._startle *= exp(-seconds / _BROW_FALL)
        self._surprise += (self._startle - self._surprise) * (1 - exp(-seconds / _BROW_RISE))
        return self._surprise

    def pose(
        self,
        age: float,
        sample: Sample,
        surprise: float,
        view: Pinhole,
        config: Config,
        offsets: Offsets = _NO_OFFSETS,
        attention: tuple[float, float] = (0.5, 0.5),
        time: float | None = None,
    ) -> Pose:
        """The pose `age` seconds into the run. Head then eye, composed as rotations, give the gaze point."""
        limits, turn = config.limits, facing_audience(sample.head, config.seat)
        sway_yaw, sway_pitch, sway_roll = self._sway.of_head(age, config)
        head_yaw = _within(turn.real + sway_yaw + offsets.yaw, limits.head_yaw)
        head_pitch = _within(turn.imag + sway_pitch + offsets.pitch, limits.head_pitch)
        head_roll = _within(config.head.roll * head_yaw + sway_roll + offsets.roll, limits.head_roll)
        head = rotation_rows(head_yaw, head_pitch, head_roll)

        gaze = sample.gaze + self._sway.of_gaze(age, config)
        eye_yaw, eye_pitch = angles_of(turned_back(head, direction(gaze.real, gaze.imag)))
        eye_yaw, eye_pitch = _within(eye_yaw, limits.eye_yaw), _within(eye_pitch, limits.eye_pitch)
        gaze_point = view.point_along(turned(head, direction(eye_yaw, eye_pitch)))

        brow = offsets.brow
        if not config.brow.smooth:
            brow = min(max(eye_pitch, 0.0) / config.brow.full_pitch + config.brow.surprise * surprise, 1.0)
        aa, ih, ou, ee, oh = offsets.mouth
        return Pose(
            age if time is None else time,
            head_yaw,
            head_pitch,
            head_roll,
            eye_yaw,
            eye_pitch,
            sample.blink * offsets.blink_depth,
            brow,
            *gaze_point,
            *attention,
            sample.state,
            *(aa, ih, ou, ee, oh),
            offsets.breath,
            offsets.chest_yaw,
        )


def _within(angle: float, limit: float) -> float:
    return (angle if -limit < angle < limit else limit if angle > 0 else -limit) + 0.0
