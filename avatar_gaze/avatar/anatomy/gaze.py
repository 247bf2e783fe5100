"""Ranges that make the gaze easy to read, and keep each iris in its socket. The figures are by eye."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from avatar_gaze.avatar.anatomy.figure import Figure
from avatar_gaze.avatar.anatomy.sockets import steps_in_sight
from avatar_gaze.avatar.reading.materials import Material
from avatar_gaze.avatar.rig.amounts import FULL_PITCH, FULL_YAW
from avatar_gaze.avatar.rig.humanoid import EYES
from avatar_gaze.avatar.rig.rig import LOOKS, UNSTATED, Expression, Range, Ranges, Rig
from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.common.rotations import unit

_USUAL_TURN = 10  # degrees, in VRM
_SLIGHTEST_TURN, _SLIGHTEST_WEIGHT = 3, 0.3  # a range that ends below these is a slip
_TUNED = 45  # degrees of gaze: a range that ends within them was made for real eyes
_MOST_GAZES = 0.75  # of the widest gaze: the eyes seldom go further, so a widened range ends here
_BALL_TURN = 0.6  # of the widest gaze
_SOCKET_SHARE = 0.75  # of the way to where the pupil's centre is hidden

_WIDEST_IRIS = 40  # degrees of spread; more is a part of a ball
_IRIS_TRAVEL = 0.6  # of its spread
_FARTHEST_IRIS_TRAVEL = 12  # degrees

_SHAPE_TRAVEL = 0.25  # of the width of what a look shape moves in one eye
_STRONGEST_SHAPE = 2.5


@dataclass(frozen=True)
class _Way:
    key: str  # as in a rig file
    widest: float
    yaw: int  # the sign of the left eye's turn
    pitch: int


_WAYS = {
    "inner": _Way("yaw", FULL_YAW, 1, 0),
    "outer": _Way("yaw", FULL_YAW, -1, 0),
    "up": _Way("pitch", FULL_PITCH, 0, 1),
    "down": _Way("pitch", FULL_PITCH, 0, -1),
}


def with_readable_gaze(rig: Rig, figure: Figure, materials: Mapping[int | None, Material]) -> Rig:
    if rig.has_eye_bones:
        return replace(rig, bone_ranges=_bone_ranges(rig, figure, materials))
    if rig.keeps_ranges:
        return rig
    ranges = {
        side: span if f"shape_{_WAYS[side].key}" in rig.stated else _shape_range(span, _WAYS[side])
        for side, span in vars(rig.expression_ranges).items()
    }
    looks = [look for look in LOOKS if look in rig.expressions and look not in rig.stated]
    stronger = {look: _strengthened(look, rig.expressions[look], figure) for look in looks}
    return replace(rig, expression_ranges=Ranges(**ranges), expressions=rig.expressions | stronger)


def _bone_ranges(rig: Rig, figure: Figure, materials: Mapping[int | None, Material]) -> Ranges:
    eyes = [_Eye(bone, rig, figure, materials) for bone in EYES if bone in rig.bones]
    spread = max(eye.spread for eye in eyes)
    is_flat = spread < _WIDEST_IRIS  # a toon eye, which a full turn would slide out of its socket
    ranges = dict(vars(rig.bone_ranges))
    for side, way in _WAYS.items():
        span = ranges[side]
        iris_turn = min(_IRIS_TRAVEL * spread, _FARTHEST_IRIS_TRAVEL) * way.widest / FULL_YAW
        if span is UNSTATED and is_flat:
            ranges[side] = Range(way.widest, iris_turn)
        elif rig.keeps_ranges or f"bone_{way.key}" in rig.stated:
            continue
        elif span is UNSTATED:
            # Lids open for an eye that looks up or down, so only the corners tell.
            if way.yaw and (room := min(eye.room(way) for eye in eyes)) < _MOST_GAZES * way.widest:
                turn = max(room, _USUAL_TURN)
                ranges[side] = Range(turn, turn)
        elif span.degrees > _TUNED or abs(span.output) < _SLIGHTEST_TURN:
            span = span if abs(span.output) >= _SLIGHTEST_TURN else Range(90, _USUAL_TURN)
            turn = max(abs(span.output), iris_turn if is_flat else _BALL_TURN * way.widest)
            turn = min(turn, _SOCKET_SHARE * min(eye.room(way) for eye in eyes))
            turn = max(turn, abs(span(way.widest)))
            ranges[side] = _widened(span, max(_MOST_GAZES * way.widest, turn), np.copysign(turn, span.output))
    return Ranges(**ranges)


def _shape_range(span: Range, way: _Way) -> Range:
    if span.degrees <= _TUNED and span.output >= _SLIGHTEST_WEIGHT:
        return span
    weight = min(span.output, 1) if span.output >= _SLIGHTEST_WEIGHT else 1
    is_eager = span.output * way.widest > span.degrees  # it would reach its end before the gaze does
    return _widened(span, way.widest * (0.5 if is_eager else _MOST_GAZES), weight)


def _widened(span: Range, degrees: float, output: float) -> Range:
    """A curve starts from rest, and keeps half its bend: one that starts slowly would hide small glances."""
    curve = np.array(span.curve)
    if not span.curve or curve.max() <= curve[0]:
        return Range(degrees, float(output))
    bent = (curve - curve[0]) / (curve.max() - curve[0])
    return Range(degrees, float(output), tuple(((bent + np.linspace(0, 1, len(bent))) / 2).tolist()))


def _strengthened(look: str, expression: Expression, figure: Figure) -> Expression:
    """A look shape that hardly moves the iris is pushed past its full weight."""
    points, shifts = figure.shifted(expression)
    if len(points) < 3:
        return expression
    across = np.sort(points[:, 0])
    gap = np.diff(across).max()
    is_a_pair = gap > np.ptp(across) / 5
    width = (np.ptp(across) - gap) / 2 if is_a_pair else np.ptp(across)
    wanted = _SHAPE_TRAVEL * width * (1 if look in LOOKS[:2] else FULL_PITCH / FULL_YAW)
    gain = float(np.clip(wanted / np.linalg.norm(shifts, axis=1).max(), 1, _STRONGEST_SHAPE))
    return replace(expression, morphs=tuple(replace(b, weight=gain * b.weight) for b in expression.morphs))


class _Eye:
    def __init__(self, bone: str, rig: Rig, figure: Figure, materials: Mapping[int | None, Material]) -> None:
        node = rig.bones[bone]
        self._figure, self._materials, self._mirror = figure, materials, 1 if bone == "leftEye" else -1
        self._origin, self._own = figure.origins[node], figure.nodes.below(node)
        rays = figure.points_under(node) - self._origin
        self.spread = (
            180.0  # degrees, as seen from the bone, between the middle of what it carries and the rim
        )
        self._pupil = np.zeros(3)
        if len(rays):
            middle = unit(unit(rays).mean(axis=0))
            self.spread = float(np.degrees(np.arccos((unit(rays) @ middle).clip(-1, 1).min())))
            self._pupil = rays.mean(axis=0) * (self.spread < _WIDEST_IRIS)
            self._pupil[2] = rays[:, 2].max()

    def room(self, way: _Way) -> float:
        """Degrees that it can turn before its pupil is hidden; no limit if that is never or always so."""
        angles = np.arange(0, 46, 2)
        turns = [rotation_matrix(angle * way.yaw * self._mirror, angle * way.pitch) for angle in angles]
        seen = steps_in_sight(
            self._origin + np.array(turns) @ self._pupil, self._figure, self._own, self._materials
        )
        return float(angles[seen - 1]) if 0 < seen < len(angles) else np.inf
