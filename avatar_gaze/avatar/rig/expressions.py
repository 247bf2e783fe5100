"""From a Pose to the weights of a face's expressions, and from those to morphs and materials."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from avatar_gaze.avatar.matching.shapes import OPENINGS
from avatar_gaze.avatar.reading.materials import Material
from avatar_gaze.avatar.rig.humanoid import vowel_weights
from avatar_gaze.avatar.rig.rig import LOOKS, VOWELS, MaterialBind, MorphBind, Rig
from avatar_gaze.pose import Pose

_KINDS = {"blink": ("blink",), "look": LOOKS, "mouth": VOWELS}  # what an expression may override
_STYLED_WEIGHT = 0.3  # a shape saved up to here is the face's style, such as heavy lids; more is an oversight
_SPEAKING = 0.2  # the sum of the vowels at which a mouth that is either open or shut opens


class Face:
    def __init__(
        self, rig: Rig, saved_weights: Mapping[int, np.ndarray], materials: Mapping[int | None, Material]
    ) -> None:
        self._rig, self._materials = rig, materials
        self._has_binary_vowels = any(rig.expressions[v].is_binary for v in VOWELS if v in rig.expressions)
        self._overriders = {
            kind: others
            for kind, own in _KINDS.items()
            if (
                others := [
                    name
                    for name, each in rig.expressions.items()
                    if kind in each.overrides and name not in own
                ]
            )
        }
        self._rest: dict[int, np.ndarray] = {}
        for node, targets in rig.moving_morphs().items():
            rest = self._rest[node] = saved_weights[node].copy()
            rest[targets] *= np.abs(rest[targets]) <= _STYLED_WEIGHT
        driven = {
            (bind.node, bind.target) for expression in rig.expressions.values() for bind in expression.morphs
        }
        for bind in rig.stilled:
            self._rest[bind.node][bind.target] *= (bind.node, bind.target) in driven

    def show(self, pose: Pose) -> tuple[dict[int, np.ndarray], dict[int, Material]]:
        """The morph weights by node, and the materials that change."""
        weights = {node: rest.copy() for node, rest in self._rest.items()}
        materials: dict[int, Material] = {}
        for name, amount in self._amounts(pose).items():
            expression = self._rig.expressions[name]
            for morph in expression.morphs if amount else ():
                weights[morph.node][morph.target] += amount * self._reach(morph)
            for bind in expression.materials:
                rest = self._materials[bind.material]
                materials[bind.material] = _changed(materials.get(bind.material, rest), rest, bind, amount)
        return weights, materials

    def weights_over(self, curves: Pose) -> dict[int, np.ndarray]:
        """The weights of `show`, with a row for each sample of a pose whose curves are arrays."""
        rows = (np.size(curves.time), 1)
        weights = {node: np.tile(rest.astype(np.float32), rows) for node, rest in self._rest.items()}
        for name, curve in self._amounts(curves).items():
            for morph in self._rig.expressions[name].morphs:
                weights[morph.node][:, morph.target] += curve * self._reach(morph)
        return weights

    def wanted(self, pose: Pose) -> dict[str, float]:
        """Each expression's weight, before the file's own switches and overrides."""
        ranges = self._rig.expression_ranges
        wanted = {
            "blink": pose.blink,
            "brow": pose.brow,
            "breath": pose.breath,
            "lookLeft": -ranges.outer(pose.eye_yaw),
            "lookRight": ranges.outer(pose.eye_yaw),
            "lookUp": ranges.up(pose.eye_pitch),
            "lookDown": -ranges.down(pose.eye_pitch),
            **self._vowels(pose),
        }
        return {name: _clipped(wanted[name]) for name in self._rig.expressions}

    def _reach(self, morph: MorphBind) -> float:
        """A shape that starts part of the way has only the rest to go."""
        return morph.weight * (1 - self._rest[morph.node][morph.target])

    def _amounts(self, pose: Pose) -> dict[str, float]:
        amounts, expressions = self.wanted(pose), self._rig.expressions
        amounts |= {name: 1.0 * (amounts[name] > 0.5) for name in amounts if expressions[name].is_binary}
        for kind, others in self._overriders.items():
            left = 1 - _clipped(sum(self._suppression(kind, name, amounts[name]) for name in others))
            for name in amounts.keys() & _KINDS[kind]:
                amounts[name] *= (left == 1) if expressions[name].is_binary else left
        return amounts

    def _vowels(self, pose: Pose) -> dict[str, float]:
        """The widest vowel that the avatar has stands in for those that it lacks."""
        expressions = self._rig.expressions
        own = {vowel: 0.0 for vowel in VOWELS if vowel in expressions}
        if not own:
            return {}
        widest, spoken = max(own, key=OPENINGS.__getitem__), vowel_weights(pose)
        for vowel, weight in spoken.items():
            stand_in = vowel if vowel in own else widest
            own[stand_in] += weight * OPENINGS[vowel] / OPENINGS[stand_in]
        if not self._has_binary_vowels:
            return own
        # The vowels share one loudness, so that few would ever pass the half at which they switch on.
        strongest, is_speaking = np.argmax(list(own.values()), axis=0), sum(spoken.values()) > _SPEAKING
        switched = np.array([expressions[vowel].is_binary for vowel in own])[strongest]
        return {
            vowel: switched * is_speaking * (strongest == index) + ~switched * weight
            for index, (vowel, weight) in enumerate(own.items())
        }

    def _suppression(self, kind: str, name: str, amount: float) -> float:
        mode = self._rig.expressions[name].overrides.get(kind)
        return 1.0 * (amount > 0) if mode == "block" else amount if mode == "blend" else 0


def _clipped(weight: Any) -> Any:
    return weight.clip(0, 1) if isinstance(weight, np.ndarray) else min(max(weight, 0.0), 1.0)


def _changed(material: Material, rest: Material, bind: MaterialBind, amount: float) -> Material:
    """Each expression adds its own difference from the material at rest."""
    name, maps, colours = bind.name, dict(material.maps), dict(material.colours)
    if name in colours:
        colours[name] = colours[name] + amount * (bind.value[: len(colours[name])] - rest.colours[name])
    elif name in ("offset", "scale"):
        for slot, placed in maps.items():
            value = getattr(placed, name) + amount * np.nan_to_num(
                bind.value - getattr(rest.maps[slot], name)
            )
            maps[slot] = replace(placed, offset=value) if name == "offset" else replace(placed, scale=value)
    return replace(material, maps=maps, colours=colours)
