"""Changing the tree of nodes so that nothing moves at rest. An exported GLB gets the changed tree."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from avatar_gaze.avatar.anatomy.figure import Figure
from avatar_gaze.avatar.reading.gltf import Gltf
from avatar_gaze.avatar.reading.nodes import Nodes, split_matrix


def rehang(gltf: Gltf, figure: Figure, loose: Iterable[int], parent: int) -> Figure:
    for node in loose:
        _unhook(gltf, figure, node, replacement=None)
        _hang(gltf, node, parent, np.linalg.pinv(figure.nodes.rest[parent]) @ figure.nodes.rest[node])
    return _read_again(gltf, figure)


def add_joint(gltf: Gltf, figure: Figure, node: int, place: np.ndarray) -> tuple[int, Figure]:
    """Put a new node between `node` and its parent, at a place in the figure's space."""
    nodes, parent = figure.nodes, figure.parent(node)
    into_parent = np.eye(4) if parent is None else np.linalg.pinv(nodes.rest[parent])
    shift, local = (into_parent @ figure.upright.T @ np.append(place, 1))[:3], into_parent @ nodes.rest[node]
    local[:3, 3] -= shift
    gltf.document["nodes"].append({"name": f"{nodes.label(node)} pivot", "translation": shift.tolist()})
    _unhook(gltf, figure, node, replacement=len(nodes))
    _hang(gltf, node, len(nodes), local)
    return len(nodes), _read_again(gltf, figure)


def _unhook(gltf: Gltf, figure: Figure, node: int, replacement: int | None) -> None:
    """Take a node out of its parent's children, and of every scene."""
    holders: list[tuple[dict[str, Any], str]] = [
        (scene.raw, "nodes") for scene in gltf.root.children("scenes")
    ]
    if (parent := figure.parent(node)) is not None:
        holders.append((gltf.document["nodes"][parent], "children"))
    for holder, key in holders:
        if isinstance(listed := holder.get(key), list) and node in listed:
            kept = (replacement if other == node else other for other in listed)
            holder[key] = [other for other in kept if other is not None]
            if not holder[key]:  # glTF allows no empty list
                del holder[key]


def _hang(gltf: Gltf, node: int, parent: int, local: np.ndarray) -> None:
    entries = gltf.document["nodes"]
    entries[parent]["children"] = [*(entries[parent].get("children") or ()), node]
    entries[node].pop("matrix", None)
    for key, values in zip(("translation", "rotation", "scale"), split_matrix(local), strict=True):
        entries[node][key] = values.tolist()


def _read_again(gltf: Gltf, figure: Figure) -> Figure:
    added = figure.nodes.added + len(gltf.document["nodes"]) - len(figure.nodes)
    return Figure(Nodes(gltf.root, added), figure.joints, figure.parts, figure.upright)
