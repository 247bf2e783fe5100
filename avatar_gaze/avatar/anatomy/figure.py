"""An avatar's vertices at rest, and the room that each node's share of them takes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from avatar_gaze.avatar.reading.nodes import NO_PARENT, Nodes
from avatar_gaze.avatar.reading.parts import Joints, Part
from avatar_gaze.avatar.rig.rig import Expression
from avatar_gaze.common.rotations import unit


@dataclass(frozen=True)
class Box:
    low: np.ndarray
    high: np.ndarray

    @property
    def centre(self) -> np.ndarray:
        return (self.low + self.high) / 2

    @property
    def size(self) -> np.ndarray:
        return self.high - self.low

    @property
    def volume(self) -> float:
        return float(self.size.prod())

    @property
    def roundness(self) -> float:
        """1 for a ball or a cube, and 0 for a sheet or a rod."""
        return float(self.size.min() / max(self.size.max(), 1e-30))

    def holds(self, point: np.ndarray, margin: float = 0) -> bool:
        """`margin` is in lengths of its longest side."""
        return bool((np.abs(point - self.centre) <= self.size / 2 + margin * self.size.max()).all())


class Figure:
    """In the space of `geometry`. A vertex belongs to the node that pulls hardest on it."""

    def __init__(self, nodes: Nodes, joints: Joints, parts: Sequence[Part], upright: np.ndarray) -> None:
        self.nodes, self.joints, self.parts, self.upright = nodes, joints, parts, upright
        world = upright @ nodes.rest
        self.origins, self._matrices = world[:, :3, 3], joints.matrices(world)
        self.points = [part.placed(self._matrices) for part in parts]
        self.owners = [joints.nodes[part.joints[:, 0]] for part in parts]
        self.bones = set(joints.nodes.tolist()) - {part.node for part in parts}  # those of its skins
        # Each node's lowest corner, and its highest negated, so that one minimum grows both.
        self._own = np.full((len(nodes), 6), np.inf)
        for points, owners in zip(self.points, self.owners, strict=True):
            for axis, column in enumerate((*points.T, *-points.T)):
                np.minimum.at(self._own[:, axis], owners, column)
        self._carried = self._own.copy()
        for level in reversed(nodes.levels[1:]):
            np.minimum.at(self._carried, nodes.parents[level], self._carried[level])
        corners = self._own.min(axis=0)
        self.whole = Box(corners[:3], -corners[3:])

    def own(self, node: int) -> Box | None:
        return _box(self._own[node])

    def carried(self, node: int) -> Box | None:
        """Its own vertices and those of every node under it."""
        return _box(self._carried[node])

    def owned(self, chosen_nodes: np.ndarray) -> Iterator[tuple[int, Box]]:
        """Each node in this mask that has vertices of its own."""
        for node in np.flatnonzero(chosen_nodes & np.isfinite(self._own[:, 0])).tolist():
            yield node, Box(self._own[node, :3], -self._own[node, 3:])

    def parent(self, node: int) -> int | None:
        return None if (parent := int(self.nodes.parents[node])) == NO_PARENT else parent

    def points_under(self, node: int) -> np.ndarray:
        below = self.nodes.below(node)
        return np.concatenate([p[below[owners]] for p, owners in zip(self.points, self.owners, strict=True)])

    def is_separate(self, node: int) -> bool:
        """Whether no triangle joins what it carries to the rest, as none joins an eyeball to a face."""
        below = self.nodes.below(node)
        corners = (
            below[owners][part.triangles] for part, owners in zip(self.parts, self.owners, strict=True)
        )
        return all((carried.all(axis=1) == carried.any(axis=1)).all() for carried in corners)

    def forwards(self, part: Part) -> np.ndarray:
        """For each vertex, the way to the viewer in the part's own space."""
        return unit(self._matrices[part.joints[:, 0], 2, :3])

    def shifts(self, expression: Expression) -> Iterator[np.ndarray]:
        """For each part, how far an expression moves each vertex."""
        for part in self.parts:
            local = np.zeros(part.positions.shape)
            for bind in expression.morphs:
                if bind.node == part.node and bind.target in part.morphs:
                    local += bind.weight * part.morphs[bind.target][:, 0]
            yield (
                np.einsum("nij,nj->ni", self._matrices[part.joints[:, 0], :3, :3], local)
                if local.any()
                else local
            )

    def shifted(self, expression: Expression) -> tuple[np.ndarray, np.ndarray]:
        """The vertices that an expression moves most, and their shifts."""
        shifts = np.concatenate(list(self.shifts(expression)))
        lengths = np.linalg.norm(shifts, axis=1)
        most = lengths > lengths.max() / 2
        return np.concatenate(self.points)[most], shifts[most]


def _box(corners: np.ndarray) -> Box | None:
    return Box(corners[:3], -corners[3:]) if np.isfinite(corners).all() else None
