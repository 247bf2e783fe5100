"""How well a map or a gaze predicts where people looked. Points are (n, 2): x and y in picture fractions."""

import numpy as np

CLOSENESS_WIDTH = 0.05  # of the picture's width


def _values_at(saliency: np.ndarray, points: np.ndarray) -> np.ndarray:
    height, width = saliency.shape
    columns = np.clip(points[:, 0] * width, 0, width - 1).astype(int)
    rows = np.clip(points[:, 1] * height, 0, height - 1).astype(int)
    return saliency[rows, columns]


def nss(saliency: np.ndarray, points: np.ndarray) -> float:
    """Normalised scanpath saliency: the map at the points, in standard deviations above its mean."""
    spread = saliency.std()
    return (
        float((_values_at(saliency, points).mean() - saliency.mean()) / spread) if np.ptp(saliency) else 0.0
    )


def auc(saliency: np.ndarray, points: np.ndarray) -> float:
    """The chance that the map is higher at one of the points than at a random cell. Ties count half."""
    cells, values = np.sort(saliency, axis=None), _values_at(saliency, points)
    below = np.searchsorted(cells, values, "left") + np.searchsorted(cells, values, "right")
    return float(below.mean() / 2 / cells.size)


def closeness(first: np.ndarray, second: np.ndarray, aspect: float) -> np.ndarray:
    """exp(-d^2 / 2 s^2) for every pair of a first and a second point. `aspect` is width over height."""
    offsets = (first[:, np.newaxis] - second) / (1, aspect)
    return np.exp(-(offsets**2).sum(axis=2) / (2 * CLOSENESS_WIDTH**2))
