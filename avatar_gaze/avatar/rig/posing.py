"""From a Pose to what a rig does: node rotations, morph weights and changed materials."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from avatar_gaze.avatar.reading.materials import Material
from avatar_gaze.avatar.reading.nodes import NO_PARENT, Nodes
from avatar_gaze.avatar.rig.amounts import EYELESS_SHARE, JAW_DROP, WIDEST_PITCH, WIDEST_YAW
from avatar_gaze.avatar.rig.arms import Arms
from avatar_gaze.avatar.rig.constraints import Constraint, read_constraints
from avatar_gaze.avatar.rig.expressions import Face
from avatar_gaze.avatar.rig.humanoid import joint_rotations, mouth_opening
from avatar_gaze.avatar.rig.rig import Rig
from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.common.rotations import axes_of, matrices_of, quaternion_of
from avatar_gaze.pose import Pose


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
        self._rig, self._nodes = rig, nodes
        self.face, self._arms = Face(rig, rest_weights, materials), Arms(rig, nodes)
        self._bones = rig.turning_bones()
        self._frames = {node: self._frames_of(node) for node in self._bones.values()}
        self._still = self.local(self._arms.lowered)
        self.has_lowered_arms = bool(self._still)
        self._followers = self._settle(read_constraints(nodes))

    def posture(self, pose: Pose) -> Posture:
        rotations = self._still | self.local(self.turns(pose))
        for constraint in self._followers:
            rotations[constraint.node] = constraint.rotation(self._nodes, rotations)
        return Posture(rotations, *self.face.show(pose))

    def _settle(self, constraints: list[Constraint]) -> list[Constraint]:
        """Solve once those that no pose can change, and return the others."""
        moving, followers = set(self.local(self.turns(Pose()))), []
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

    def turns(self, pose: Pose) -> dict[str, np.ndarray]:
        if not self._rig.eyes_turn:
            pose = replace(
                pose,
                head_yaw=_further(pose.head_yaw, pose.eye_yaw, WIDEST_YAW),
                head_pitch=_further(pose.head_pitch, pose.eye_pitch, WIDEST_PITCH),
            )
        turns, ranges = joint_rotations(pose, chest=self._rig.chest is not None), self._rig.bone_ranges
        if "neck" not in self._rig.bones:
            turns["head"] = turns["neck"] @ turns["head"]
        pitch = (ranges.up if pose.eye_pitch > 0 else ranges.down)(pose.eye_pitch)
        left, right = (ranges.inner, ranges.outer) if pose.eye_yaw > 0 else (ranges.outer, ranges.inner)
        turns["leftEye"] = rotation_matrix(left(pose.eye_yaw), pitch)
        turns["rightEye"] = rotation_matrix(right(pose.eye_yaw), pitch)
        if not self._rig.has_vowels:
            turns["jaw"] = rotation_matrix(0, -JAW_DROP * mouth_opening(pose))
        return turns | self._arms.breathing(pose.breath)

    def local(self, turns: dict[str, np.ndarray]) -> dict[int, np.ndarray]:
        """Turns are about the avatar's own axes at rest, whatever axes the artist gave each bone."""
        rotations = {}
        for bone, turn in turns.items():
            if (node := self._bones.get(bone)) is not None:
                into_parent, at_rest = self._frames[node]
                rotations[node] = quaternion_of(into_parent @ turn @ at_rest)
        return rotations

    def _frames_of(self, node: int) -> tuple[np.ndarray, np.ndarray]:
        """The avatar's axes as the node's parent has them, and the node's own axes at rest."""
        upright, parent = self._rig.upright, self._nodes.parents[node]
        axes = axes_of(upright if parent == NO_PARENT else upright @ self._nodes.rest[parent])
        return axes.T, axes @ matrices_of(self._nodes.rotations[node])


def _further(head: float, eye: float, widest: float) -> float:
    widest = max(widest, abs(head))
    return min(max(head + EYELESS_SHARE * eye, -widest), widest)
