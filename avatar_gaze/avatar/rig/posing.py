"""From a Pose to what a rig does: node rotations, morph weights and changed materials."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from avatar_gaze.avatar.reading.materials import Material
from avatar_gaze.avatar.reading.nodes import NO_PARENT, Nodes
from avatar_gaze.avatar.rig.constraints import Constraint, read_constraints
from avatar_gaze.avatar.rig.humanoid import ARMS, joint_rotations
from avatar_gaze.avatar.rig.rig import LOOKS, MaterialBind, Rig
from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.common.rotations import axes_of, matrices_of, quaternion_of, unit
from avatar_gaze.pose import Pose

# Where the eyes cannot turn, the head takes this much of their angle, up to the widest turn.
_EYELESS_SHARE = 0.6
_WIDEST_YAW, _WIDEST_PITCH = 75, 45
_ARM_SPREAD = 20  # degrees from hanging straight down
_RAISED_ARM = 55


@dataclass(frozen=True)
class Posture:
    """Every posture of one avatar has the same keys."""

    rotations: dict[int, np.ndarray]  # by node: the local quaternion, x, y, z, w
    weights: dict[int, np.ndarray]  # by node: one for each morph target of its mesh
    materials: dict[int, Material]  # those that an expression changes


class Poser:
    def __init__(
        self,
        rig: Rig,
        nodes: Nodes,
        rest_weights: Mapping[int, np.ndarray],
        materials: Mapping[int | None, Material],
    ) -> None:
        self._rig, self._nodes, self._materials = rig, nodes, materials
        self._rest_weights = {node: rest_weights[node] for node in rig.moving_morphs()}
        self._parent_axes = {
            node: axes_of(rig.upright if parent == NO_PARENT else rig.upright @ nodes.rest[parent])
            for node in rig.bones.values()
            for parent in [nodes.parents[node]]
        }
        self._still = self._local(self._arm_turns()) if rig.lowers_arms else {}
        self.has_lowered_arms = bool(self._still)
        self._followers = self._settle(read_constraints(nodes))

    def posture(self, pose: Pose) -> Posture:
        weights = {node: rest.copy() for node, rest in self._rest_weights.items()}
        materials: dict[int, Material] = {}
        for name, amount in self._expression_weights(pose).items():
            expression = self._rig.expressions[name]
            for morph in expression.morphs:
                weights[morph.node][morph.target] += amount * morph.weight
            for bind in expression.materials:
                rest = self._materials[bind.material]
                materials[bind.material] = _changed(materials.get(bind.material, rest), rest, bind, amount)
        rotations = self._still | self._local(self._turns(pose))
        for constraint in self._followers:
            rotations[constraint.node] = constraint.rotation(self._nodes, rotations)
        return Posture(rotations, weights, materials)

    def _settle(self, constraints: list[Constraint]) -> list[Constraint]:
        """Solve once those that no pose can change, and return the others."""
        moving, followers = set(self._local(self._turns(Pose()))), []
        for constraint in constraints:
            if constraint.node in moving:
                continue
            causes = [constraint.source]
            if constraint.kind == "aim":
                causes += self._nodes.ancestors(constraint.source) + self._nodes.ancestors(constraint.node)
            if moving.intersection(causes):
                moving.add(constraint.node)
                followers.append(constraint)
            else:
                self._still[constraint.node] = constraint.rotation(self._nodes, self._still)
        return followers

    def _turns(self, pose: Pose) -> dict[str, np.ndarray]:
        if not self._rig.eyes_turn:
            pose = replace(
                pose,
                head_yaw=_further(pose.head_yaw, pose.eye_yaw, _WIDEST_YAW),
                head_pitch=_further(pose.head_pitch, pose.eye_pitch, _WIDEST_PITCH),
            )
        turns, ranges = joint_rotations(pose), self._rig.bone_ranges
        if "neck" not in self._rig.bones:
            turns["head"] = turns["neck"] @ turns["head"]
        pitch = (ranges.up if pose.eye_pitch > 0 else ranges.down)(pose.eye_pitch)
        left, right = (ranges.inner, ranges.outer) if pose.eye_yaw > 0 else (ranges.outer, ranges.inner)
        turns["leftEye"] = rotation_matrix(left(pose.eye_yaw), pitch)
        turns["rightEye"] = rotation_matrix(right(pose.eye_yaw), pitch)
        return turns

    def _local(self, turns: dict[str, np.ndarray]) -> dict[int, np.ndarray]:
        """Turns are about the avatar's own axes at rest, whatever axes the artist gave each bone."""
        rotations = {}
        for bone, turn in turns.items():
            if (node := self._rig.bones.get(bone)) is not None:
                axes = self._parent_axes[node]
                rotations[node] = quaternion_of(
                    axes.T @ turn @ axes @ matrices_of(self._nodes.rotations[node])
                )
        return rotations

    def _arm_turns(self) -> dict[str, np.ndarray]:
        bones, turns = self._rig.bones, {}
        for arm, elbow in ARMS.items():
            if arm in bones and elbow in bones:
                span = self._nodes.rest[bones[elbow], :, 3] - self._nodes.rest[bones[arm], :, 3]
                outward, up, _ = unit((self._rig.upright @ span)[:3])
                raised = np.degrees(np.arctan2(abs(outward), -up))
                if raised > _RAISED_ARM and abs(outward) > 0.5:
                    turns[arm] = rotation_matrix(0, 0, np.sign(outward) * (_ARM_SPREAD - raised))
        return turns

    def _expression_weights(self, pose: Pose) -> dict[str, float]:
        ranges, expressions = self._rig.expression_ranges, self._rig.expressions
        wanted = {
            "blink": pose.blink,
            "brow": pose.brow,
            "lookLeft": -ranges.outer(pose.eye_yaw),
            "lookRight": ranges.outer(pose.eye_yaw),
            "lookUp": ranges.up(pose.eye_pitch),
            "lookDown": -ranges.down(pose.eye_pitch),
        }
        weights = {name: min(max(wanted[name], 0.0), 1.0) for name in expressions}
        weights |= {name: float(weights[name] > 0.5) for name in weights if expressions[name].is_binary}
        for kind, names in (("blink", ["blink"]), ("look", LOOKS)):
            left = 1 - min(sum(self._suppression(kind, name, weight) for name, weight in weights.items()), 1)
            for name in weights.keys() & names:
                weights[name] *= float(left == 1) if expressions[name].is_binary else left
        return weights

    def _suppression(self, kind: str, name: str, weight: float) -> float:
        """How much of the blink or the look this expression takes away; never of its own kind."""
        if kind == ("look" if name in LOOKS else name):
            return 0
        mode = self._rig.expressions[name].overrides.get(kind)
        return float(weight > 0) if mode == "block" else weight if mode == "blend" else 0


def _further(head: float, eye: float, widest: float) -> float:
    widest = max(widest, abs(head))
    return min(max(head + _EYELESS_SHARE * eye, -widest), widest)


def _changed(material: Material, rest: Material, bind: MaterialBind, amount: float) -> Material:
    """Each expression adds its own difference from the material at rest."""
    name, maps, colours = bind.name, dict(material.maps), dict(material.colours)
    if name in colours:
        colours[name] = colours[name] + amount * (bind.value[: len(colours[name])] - rest.colours[name])
    elif name in ("offset", "scale"):
        for slot, placed in maps.items():
            value = getattr(placed, name) + amount * (bind.value - getattr(rest.maps[slot], name))
            maps[slot] = replace(placed, offset=value) if name == "offset" else replace(placed, scale=value)
    return replace(material, maps=maps, colours=colours)
