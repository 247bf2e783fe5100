"""VRMC_node_constraint: helper bones that follow others, as a sleeve follows a lowered arm."""

from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

import numpy as np

from avatar_gaze.avatar.reading.entries import Entry, damaged
from avatar_gaze.avatar.reading.limits import MAX_CONSTRAINTS, check_limit
from avatar_gaze.avatar.reading.nodes import NO_PARENT, Nodes
from avatar_gaze.common.rotations import axes_of, between, matrices_of, partly, quaternion_of, unit

_AXES = dict(zip("XYZ", np.eye(3), strict=True))
_AIM_AXES = {
    f"{word}{name}": sign * axis
    for word, sign in (("Positive", 1), ("Negative", -1))
    for name, axis in _AXES.items()
}


@dataclass(frozen=True)
class Constraint:
    kind: str  # "roll", "aim" or "rotation"
    node: int
    source: int
    weight: float
    axis: np.ndarray

    def rotation(self, nodes: Nodes, turned: dict[int, np.ndarray]) -> np.ndarray:
        """The node's local quaternion, given those of the nodes that are not at rest."""
        rest, source_rest = matrices_of(nodes.rotations[[self.node, self.source]])
        source = matrices_of(turned.get(self.source, nodes.rotations[self.source]))
        if self.kind == "rotation":
            change = source_rest.T @ source
        elif self.kind == "roll":
            whole = rest.T @ source @ source_rest.T @ rest
            change = between(self.axis, whole @ self.axis).T @ whole
        else:
            world, parent = nodes.world(turned), nodes.parents[self.node]
            axes = rest if parent == NO_PARENT else axes_of(world[parent]) @ rest
            change = between(self.axis, unit(axes.T @ (world[self.source] - world[self.node])[:3, 3]))
        return quaternion_of(rest @ partly(change, self.weight))


def read_constraints(nodes: Nodes) -> list[Constraint]:
    """Each comes after those that it depends on."""
    found = {
        node: _constraint(kind, node, entry, len(nodes))
        for node, owner in enumerate(nodes.entries)
        for kind in ("roll", "aim", "rotation")
        if (entry := owner.extension("VRMC_node_constraint").child("constraint").child(kind))
    }
    check_limit(len(found), MAX_CONSTRAINTS, "node constraints")
    needs = {node: [constraint.source] for node, constraint in found.items()}
    for node, constraint in found.items():
        if constraint.kind == "aim":
            needs[node] += set(nodes.ancestors(node) + nodes.ancestors(constraint.source)) - {node}
    try:
        return [found[node] for node in TopologicalSorter(needs).static_order() if node in found]
    except CycleError as error:
        raise damaged("its node constraints form a cycle") from error


def _constraint(kind: str, node: int, entry: Entry, node_count: int) -> Constraint:
    axes = _AIM_AXES if kind == "aim" else _AXES
    axis = np.zeros(3) if kind == "rotation" else axes[entry.choice(f"{kind}Axis", axes)]
    return Constraint(kind, node, entry.index("source", node_count), entry.number("weight", 1), axis)
