"""From a Pose to what a rig does: node rotations, morph weights and changed materials."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from avatar_gaze.avatar.reading.materials import Material
from avatar_gaze.avatar.reading.nodes import NO_PARENT, Nodes
from avatar_gaze.avatar.rig.amounts import EYELESS_SHARE, JAW_DROP, WIDEST_PITCH, WIDEST_YAW
from avatar_gaze.avatar.rig.arms import Arms
from avatar_gaze.avatar.rig.constraints import Constraint, read_constraints
from avatar_gaze.avatar.rig.expressions import Face
from avatar_gaze.avatar.rig.humanoid import mouth_opening, spine_turns
from avatar_gaze.avatar.rig.rig import Rig
from avatar_gaze.common.quaternions import Quaternion, as_array, inverse, product, turn
from avatar_gaze.common.rotations import axes_of, quaternion_of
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
        self.face, constraints = Face(rig, rest_weights, materials), read_constraints(nodes)
        # Sleeves that follow a shrug would have to be solved for each pose, at several times the cost.
        self._arms = Arms(rig, nodes, shrugs=not constraints)
        self._bones = rig.turning_bones()
        self._frames = {node: self._frames_of(node) for node in self._bones.values()}
        self._still = self._rotations(self._arms.lowered)
        self.has_lowered_arms = bool(self._still)
        self._followers = self._settle(constraints)

    def posture(self, pose: Pose) -> Posture:
        rotations = self._still | self._rotations(self.turns(pose))
        for constraint in self._followers:
            rotations[constraint.node] = constraint.rotation(self._nodes, rotations)
        return Posture(rotations, *self.face.show(pose))

    def postures(self, curves: Pose) -> Posture:
        turned = self._still | self._rotations(self.turns(curves))
        rotations = {node: np.broadcast_to(rows, (np.size(curves.time), 4)) for node, rows in turned.items()}
        for constraint in self._followers:
            samples = (
                dict(zip(rotations, rows, strict=True)) for rows in zip(*rotations.values(), strict=True)
            )
            rotations[constraint.node] = np.array(
                [constraint.rotation(self._nodes, each) for each in samples]
            )
        return Posture(rotations, self.face.weights_over(curves), {})

    def _settle(self, constraints: list[Constraint]) -> list[Constraint]:
        """Solve once those that no pose can change, and return the others."""
        moving, followers = set(self.local(self.turns(Pose()))), []
        for constraint in constraints:
            if constraint.node in moving:
                continue
            causes = [constraint.source]
            if constraint.kind == "aim":
                # What carries both ends changes nothing between them.
                causes += {*self._nodes.ancestors(constraint.source)} ^ {
                    *self._nodes.ancestors(constraint.node)
                }
            if moving.intersection(causes):
                moving.add(constraint.node)
                followers.append(constraint)
            else:
                self._still[constraint.node] = constraint.rotation(self._nodes, self._still)
        return followers

    def turns(self, pose: Pose, body: bool = True) -> dict[str, Quaternion]:
        """The pose's curves may be arrays."""
        yaw, pitch = pose.head_yaw, pose.head_pitch
        if not self._rig.eyes_turn:
            further = np.vectorize(_further, [float]) if isinstance(yaw, np.ndarray) else _further
            yaw, pitch = further(yaw, pose.eye_yaw, WIDEST_YAW), further(pitch, pose.eye_pitch, WIDEST_PITCH)
        turns = spine_turns(pose, yaw, pitch, chest=body and self._rig.chest is not None)
        if "neck" not in self._rig.bones:
            turns["head"] = product(turns["neck"], turns["head"])
        if self._rig.has_eye_bones:
            left, right, up = self._eye_angles(pose.eye_yaw, pose.eye_pitch)
            turns["leftEye"], turns["rightEye"] = turn(left, up), turn(right, up)
        if "jaw" in self._bones and not self._rig.has_vowels:
            turns["jaw"] = turn(0, -JAW_DROP * mouth_opening(pose))
        return turns | self._arms.breathing(pose.breath) if body else turns

    def local(self, turns: dict[str, Quaternion]) -> dict[int, Quaternion]:
        """Turns are about the avatar's own axes at rest, whatever axes the artist gave each bone."""
        rotations = {}
        for bone, each in turns.items():
            if (node := self._bones.get(bone)) is not None:
                into_parent, at_rest = self._frames[node]
                rotations[node] = product(into_parent, product(each, at_rest))
        return rotations

    def _rotations(self, turns: dict[str, Quaternion]) -> dict[int, np.ndarray]:
        """As a Posture holds them, with w positive."""
        arrays = {node: as_array(each) for node, each in self.local(turns).items()}
        return {node: each * np.copysign(1, each[..., 3:]) for node, each in arrays.items()}

    def _eye_angles(self, yaw: Any, pitch: Any) -> tuple[Any, Any, Any]:
        """The yaw of the left eye's bone and of the right's, and their pitch."""
        ranges = self._rig.bone_ranges
        if isinstance(yaw, np.ndarray):
            sides = np.array([ranges.inner(yaw), ranges.outer(yaw)])
            left_yaw, right_yaw = np.where(yaw > 0, sides, sides[::-1])
            return left_yaw, right_yaw, np.where(pitch > 0, ranges.up(pitch), ranges.down(pitch))
        left, right = (ranges.inner, ranges.outer) if yaw > 0 else (ranges.outer, ranges.inner)
        return left(yaw), right(yaw), (ranges.up if pitch > 0 else ranges.down)(pitch)

    def _frames_of(self, node: int) -> tuple[Quaternion, Quaternion]:
        """The avatar's axes as the node's parent has them, and the node's own axes at rest."""
        upright, parent = self._rig.upright, self._nodes.parents[node]
        axes = axes_of(upright if parent == NO_PARENT else upright @ self._nodes.rest[parent])
        # Mirrored axes carry a turn just as their negative does, and that is a rotation.
        frame = tuple(quaternion_of(axes * np.sign(np.linalg.det(axes))).tolist())
        return inverse(frame), product(frame, tuple(self._nodes.rotations[node].tolist()))


def _further(head: float, eye: float, widest: float) -> float:
    widest = max(widest, abs(head))
    return min(max(head + EYELESS_SHARE * eye, -widest), widest)
