"""Gaussian bumps on a map."""

import numpy as np

Point = tuple[float, float]
"""x and y, as fractions of the picture from its top left."""


def bump(shape: tuple[int, ...], point: Point, sigma: float, tall: float = 1.0) -> np.ndarray:
    """A peak of 1 at `point` (picture fractions), `sigma` picture widths wide and `tall` times as high."""
    height, width = shape
    cells = max(sigma * width, 0.5)
    across = (np.arange(0.5, width, dtype=np.float32) - float(point[0] * width)) / float(cells)
    down = (np.arange(0.5, height, dtype=np.float32) - float(point[1] * height)) / float(
        max(cells * tall, 0.5)
    )
    return np.outer(np.exp(-0.5 * down**2), np.exp(-0.5 * across**2))
