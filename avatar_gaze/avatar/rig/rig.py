"""The rig: which of an avatar's nodes, morphs and materials a pose moves."""

from dataclasses import dataclass, field
from math import copysign

import numpy as np

LOOKS = ("lookLeft", "lookRight", "lookUp", "lookDown")  # the avatar's own left and right
FULL_YAW, FULL_PITCH = 40, 30  # degrees: the widest gaze, which a look shape at full weight stands for


@dataclass(frozen=True)
class MorphBind:
    node: int
    target: int
    weight: float = 1.0


@dataclass(frozen=True)
class MaterialBind:
    """At full weight, one of a material's `colours`, or its maps' "offset" or "scale", takes this value."""

    material: int
    name: str
    value: np.ndarray


@dataclass(frozen=True)
class Expression:
    """As in VRM. `overrides` says what it does to "blink" or "look": "block" or "blend"."""

    morphs: tuple[MorphBind, ...] = ()
    materials: tuple[MaterialBind, ...] = ()
    is_binary: bool = False
    overrides: dict[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.morphs or self.materials)

    def __add__(self, other: "Expression") -> "Expression":
        morphs, materials = self.morphs + other.morphs, self.materials + other.materials
        return Expression(
            morphs, materials, self.is_binary or other.is_binary, self.overrides | other.overrides
        )


@dataclass(frozen=True)
class Range:
    """An eye angle of `degrees` or more gives `output`: degrees of a bone, or an expression's weight."""

    degrees: float
    output: float

    def __call__(self, angle: float) -> float:
        share = min(abs(angle) / self.degrees, 1) if self.degrees > 0 else float(angle != 0)
        return copysign(share, angle) * self.output


@dataclass(frozen=True)
class Ranges:
    """Inner is toward the nose. Expressions use `outer` for both sides."""

    inner: Range
    outer: Range
    up: Range
    down: Range

    @classmethod
    def even(cls, sideways: Range, vertical: Range) -> "Ranges":
        return cls(sideways, sideways, vertical, vertical)


UNSTATED = Range(90, 90)  # a bone turns as far as the eye, unless its mesh shows that it cannot


@dataclass
class Rig:
    """With eye bones, the look expressions move only the lids."""

    bones: dict[str, int] = field(default_factory=dict)
    expressions: dict[str, Expression] = field(default_factory=dict)
    bone_ranges: Ranges = field(default=Ranges.even(UNSTATED, UNSTATED))
    expression_ranges: Ranges = field(default=Ranges.even(Range(FULL_YAW, 1), Range(FULL_PITCH, 1)))
    upright: np.ndarray = field(default_factory=lambda: np.eye(4))  # from the file's space to `geometry`'s
    lowers_arms: bool = True
    idle_bones: dict[str, int] = field(default_factory=dict)  # declared, but not to be turned

    @property
    def has_eye_bones(self) -> bool:
        return "leftEye" in self.bones or "rightEye" in self.bones

    @property
    def eyes_turn(self) -> bool:
        return self.has_eye_bones or "lookLeft" in self.expressions or "lookRight" in self.expressions

    def moving_morphs(self) -> dict[int, list[int]]:
        """For each node, the morph targets that some expression drives."""
        targets: dict[int, set[int]] = {}
        for expression in self.expressions.values():
            for bind in expression.morphs:
                targets.setdefault(bind.node, set()).add(bind.target)
        return {node: sorted(found) for node, found in sorted(targets.items())}
