"""The head's meshes in a pose, worked out without OpenGL."""

from dataclasses import replace

import numpy as np

from avatar_gaze.common.geometry import rotation_matrix


def part_named(head, name):
    (part,) = (part for part in head.parts if head.nodes.entries[part.node].raw["name"] == f"{name}Mesh")
    return part


def corners(head, name, pose):
    """Each triangle's corners in millimetres, shape (triangles, 3, 3)."""
    part, posture = part_named(head, name), head.posture(pose)
    shifts = sum(posture.weights[part.node][target] * morph[:, 0] for target, morph in part.morphs.items())
    shaped = replace(part, positions=part.positions + shifts)
    return 1000 * shaped.placed(head.joints.matrices(head.world(posture)))[part.triangles]


def area_vectors(triangles):
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def eye_centre(head, side, pose):
    return 1000 * head.world(head.posture(pose))[head.rig.bones[f"{side.lower()}Eye"], :3, 3]


def hidden(points, triangles, view=(0, 0), margin=0.0):
    """Which points have a front face between them and a far viewer at this yaw and pitch."""
    turn = rotation_matrix(*view)
    points, triangles = points @ turn, triangles @ turn
    near = (triangles.max(axis=1) > points.min(axis=0)).all(axis=1)
    near &= (triangles.min(axis=1) < points.max(axis=0))[:, :2].all(axis=1)
    triangles = triangles[near & (area_vectors(triangles)[:, 2] > 1e-6)]
    to_shares = np.linalg.inv(np.dstack([triangles[..., :2], np.ones((len(triangles), 3))]))
    shares = np.column_stack([points[:, :2], np.ones(len(points))]) @ to_shares
    heights = (shares @ triangles[..., 2:])[..., 0]
    return ((shares > -1e-6).all(axis=2) & (heights > points[:, 2] + margin)).any(axis=0)
