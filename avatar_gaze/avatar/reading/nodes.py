"""The tree of nodes: names, parents and transforms."""

from collections.abc import Mapping

import numpy as np

from avatar_gaze.avatar.reading.entries import Entry, damaged, printable
from avatar_gaze.avatar.reading.limits import MAX_NODE_DEPTH, MAX_NODES, check_limit
from avatar_gaze.common.rotations import axes_of, matrices_of, quaternion_of, unit

NO_PARENT = -1
_FARTHEST = 1e15


class Nodes:
    """Arrays have one row a node, in the file's order. `rest` holds the file's own world matrices."""

    def __init__(self, root: Entry, added: int = 0) -> None:
        """`added` nodes are our own, and do not count against the limits."""
        self.added = added
        self.entries = root.children("nodes")
        check_limit(len(self.entries) - added, MAX_NODES, "nodes")
        self.names = [printable(entry.text("name", "")) for entry in self.entries]
        self.children = [entry.indices("children", len(self)) for entry in self.entries]
        self.parents = self._find_parents()
        self.levels = self._find_levels()
        check_limit(len(self.levels) - added, MAX_NODE_DEPTH, "levels of node depth")
        self.roots = self._scene_roots(root)
        parts = np.array([np.concatenate(_transform_of(entry)) for entry in self.entries]).reshape(-1, 10)
        self.translations, self.rotations, self.scales = np.split(parts, [3, 7], axis=1)
        self._local = np.tile(np.eye(4), (len(self), 1, 1))
        self._local[:, :3, :3] = matrices_of(self.rotations) * self.scales[:, None, :]
        self._local[:, :3, 3] = self.translations
        self.rest = self.world({})
        if not (np.abs(self.rest) < _FARTHEST).all():
            raise damaged("its nodes' transforms grow without bound")

    def __len__(self) -> int:
        return len(self.entries)

    def local(self, rotations: Mapping[int, np.ndarray]) -> np.ndarray:
        """Every node's 4x4 matrix in its parent, with these quaternions in place of the file's."""
        local = self._local.copy()
        if turned := list(rotations):
            turns = matrices_of(np.array(list(rotations.values())))
            local[turned, :3, :3] = turns * self.scales[turned, None, :]
        return local

    def world(self, rotations: Mapping[int, np.ndarray]) -> np.ndarray:
        """As `local`, but in the file's space."""
        world = self.local(rotations)
        for level in self.levels[1:]:
            world[level] = world[self.parents[level]] @ world[level]
        return world

    def below(self, *tops: int) -> np.ndarray:
        """A mask of these nodes and all that they carry."""
        mask = np.zeros(len(self), bool)
        mask[list(tops)] = True
        for level in self.levels[1:]:
            mask[level] |= mask[self.parents[level]]
        return mask

    def ancestors(self, node: int) -> list[int]:
        """From the parent up to the root."""
        chain = []
        while (node := int(self.parents[node])) != NO_PARENT:
            chain.append(node)
        return chain

    def label(self, node: int) -> str:
        return self.names[node] or f"node {node}"

    def _find_parents(self) -> np.ndarray:
        parents = np.full(len(self), NO_PARENT)
        for parent, children in enumerate(self.children):
            for child in children:
                if parents[child] != NO_PARENT:
                    raise damaged(f"nodes[{child}] has two parents")
                parents[child] = parent
        return parents

    def _find_levels(self) -> list[np.ndarray]:
        levels = []
        level = np.flatnonzero(self.parents == NO_PARENT).tolist()
        while level:
            levels.append(np.array(level))
            level = [child for node in level for child in self.children[node]]
        if sum(map(len, levels)) < len(self):
            raise damaged("its nodes form a cycle")
        return levels

    def _scene_roots(self, root: Entry) -> list[int]:
        if not (scenes := root.children("scenes")):
            return np.flatnonzero(self.parents == NO_PARENT).tolist()
        return (root.pick("scene", scenes) if "scene" in root else scenes[0]).indices("nodes", len(self))


def _transform_of(node: Entry) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Translation, rotation and scale."""
    if "matrix" not in node:
        rotation = node.numbers("rotation", (0, 0, 0, 1))
        rotation = unit(rotation) if rotation.any() else np.array([0.0, 0, 0, 1])
        return node.numbers("translation", (0, 0, 0)), rotation, node.numbers("scale", (1, 1, 1))
    return split_matrix(node.numbers("matrix", [0] * 16).reshape(4, 4).T)


def split_matrix(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Translation, rotation and scale. Any shear is lost."""
    axes, scale = axes_of(matrix), np.linalg.norm(matrix[:3, :3], axis=0)
    flip = np.array([np.sign(np.linalg.det(axes)), 1, 1])
    return matrix[:3, 3], quaternion_of(axes * flip), scale * flip
