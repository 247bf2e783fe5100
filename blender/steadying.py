"""Smoothing what the eyes see, one row a frame. It imports only NumPy, for `eye_view` runs it too."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

_VIEW_SECONDS, _DISTANCE_SECONDS = 0.5, 0.15  # to either side; a stride takes about a second


def steady_views(views: np.ndarray, fps: float) -> np.ndarray:
    """4x4 frames that turn with the head but do not nod or bob with it, as a person's eyes do not."""
    left, _, right = np.linalg.svd(_around(views[:, :3, :3], _VIEW_SECONDS * fps).mean(axis=-1))
    steady = views.copy()
    steady[:, :3, :3] = left @ right  # the nearest rotation
    return steady


def steady_distances(distances: np.ndarray, fps: float) -> np.ndarray:
    """Without the jumps of a ray that slips off an edge. The eyes converge by the inverse of a distance."""
    nearness = 1 / distances
    for average in (np.median, np.mean):
        nearness = average(_around(nearness, _DISTANCE_SECONDS * fps), axis=-1)
    return 1 / nearness


def _around(rows: np.ndarray, frames: float) -> np.ndarray:
    """Each row's neighbours, along a new last axis."""
    reach = round(frames)
    padded = rows[np.clip(np.arange(-reach, len(rows) + reach), 0, len(rows) - 1)]
    return sliding_window_view(padded, 2 * reach + 1, axis=0)
