"""Where the eyes are and what they point at, once the gaze is added to the body's own motion.

A frame is a (samples, 4, 4) array that leads from a joint, in the face's axes, to the world.
"""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .motion import EYES, SPINE, angles_along
from .shared.rotations import matrices_of_angles as turn

Frames = Mapping[str, np.ndarray]


def eye_frames(body: Frames, turns: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Each eye's frame, carried along by the turns of chest, neck and head."""
    carried = np.eye(4)
    for joint in SPINE:
        if joint in turns:
            turned = body[joint].copy()
            turned[:, :3, :3] = turned[:, :3, :3] @ turns[joint]
            carried = carried @ turned @ np.linalg.inv(body[joint])
    return {eye: carried @ body[eye] for eye in EYES if eye in body}


def seen_from(frame: np.ndarray, points: np.ndarray) -> np.ndarray:
    """The world's points, in a frame's own space."""
    return np.linalg.solve(frame[:, :3, :3], (points - frame[:, :3, 3])[:, :, None])[:, :, 0]


def turns_toward(frame: np.ndarray, points: np.ndarray) -> np.ndarray:
    return turn(*angles_along(seen_from(frame, points)))


def points_along(frame: np.ndarray, directions: np.ndarray, distances: np.ndarray | float) -> np.ndarray:
    """Distances are the world's, whatever the frame's scale."""
    rays = (frame[:, :3, :3] @ directions[:, :, None])[:, :, 0]
    return frame[:, :3, 3] + rays * (distances / np.linalg.norm(rays, axis=1))[:, None]


def steadied(distances: np.ndarray, reach: int) -> np.ndarray:
    """Without the jumps of a ray that slips off an edge. The eyes converge by the inverse of a distance."""
    nearness = 1 / distances
    for average in (np.median, np.mean):
        nearness = average(sliding_window_view(np.pad(nearness, reach, "edge"), 2 * reach + 1), axis=1)
    return 1 / nearness
