"""The rig: which of an avatar's nodes, morphs and materials a pose moves."""

from dataclasses import dataclass, field
from math import copysign
from typing import Any

import numpy as np

from avatar_gaze.avatar.matching.shapes import OPENINGS
from avatar_gaze.avatar.rig.amounts import FULL_PITCH, FULL_YAW

LOOKS = ("lookLeft", "lookRight", "lookUp", "lookDown")  # the avatar's own left and right
VOWELS = tuple(OPENINGS)


@dataclass(frozen=True)
class MorphBind:
    node: int
    target: int
    weight: float = 1.0


@dataclass(frozen=True)
class MaterialBind:
    """At full weight, one of a material's `colours`, or its maps' "offset" or "scale", takes this value.

    A component that is NaN stays as it is.
    """

    material: int
    name: str
    value: np.ndarray


@dataclass(frozen=True)
class Expression:
    """As in VRM. `overrides` says what it does to "blink", "look" or "mouth": "block" or "blend"."""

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
    curve: tuple[float, ...] = ()  # shares of `output`, at even steps of angle; none is a straight line

    def __call__(self, angle: Any) -> Any:
        """For one angle, or an array of them."""
        if isinstance(angle, np.ndarray):
            shares = np.minimum(abs(angle) / self.degrees, 1) if self.degrees > 0 else 1.0
            if self.curve:
                shares = np.maximum(np.interp(shares, np.linspace(0, 1, len(self.curve)), self.curve), 0)
            return np.sign(angle) * shares * self.output
        share = min(abs(angle) / self.degrees, 1) if self.degrees > 0 else float(angle != 0)
        if self.curve and angle:
            step, part = divmod(share * (len(self.curve) - 1), 1)
            ends = self.curve[int(step) : int(step) + 2]
            share = max(ends[0] + part * (ends[-1] - ends[0]), 0)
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
    """With eye bones, the look expressions move only the lids. With vowels, the jaw bone stays still."""

    bones: dict[str, int] = field(default_factory=dict)
    expressions: dict[str, Expression] = field(default_factory=dict)
    bone_ranges: Ranges = field(default=Ranges.even(UNSTATED, UNSTATED))
    expression_ranges: Ranges = field(default=Ranges.even(Range(FULL_YAW, 1), Range(FULL_PITCH, 1)))
    upright: np.ndarray = field(default_factory=lambda: np.eye(4))  # from the file's space to `geometry`'s
    lowers_arms: bool = True
    idle_bones: dict[str, int] = field(default_factory=dict)  # declared, but not to be turned
    chest: int | None = None  # whichever bone of the spine turns and breathes
    stilled: tuple[MorphBind, ...] = ()  # held at 0, whatever weight the file saved
    keeps_ranges: bool = False  # even where they make the gaze hard to see
    stated: frozenset[str] = frozenset()  # the bones and keys that a rig file gave, which nothing overrules
    guesses: tuple[str, ...] = ()  # in words: what was taken from the model's shape

    @property
    def has_eye_bones(self) -> bool:
        return "leftEye" in self.bones or "rightEye" in self.bones

    @property
    def eyes_turn(self) -> bool:
        return self.has_eye_bones or "lookLeft" in self.expressions or "lookRight" in self.expressions

    @property
    def has_vowels(self) -> bool:
        return any(vowel in self.expressions for vowel in VOWELS)

    def turning_bones(self) -> dict[str, int]:
        """`bones`, with "chest" standing for the bone that does its work."""
        bones = {bone: node for bone, node in self.bones.items() if bone != "chest"}
        return bones if self.chest is None else bones | {"chest": self.chest}

    def moving_morphs(self) -> dict[int, list[int]]:
        """For each node, the morph targets whose weights are ours to set."""
        targets: dict[int, set[int]] = {}
        for binds in (self.stilled, *(expression.morphs for expression in self.expressions.values())):
            for bind in binds:
                targets.setdefault(bind.node, set()).add(bind.target)
        return {node: sorted(found) for node, found in sorted(targets.items())}
