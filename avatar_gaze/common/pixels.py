"""Telling whether a picture has changed."""

import cv2
import numpy as np


def same_pixels(one: np.ndarray, other: np.ndarray) -> bool:
    """Most pictures that differ do so in a few rows already."""
    if one.shape != other.shape:
        return False
    return not any(cv2.norm(one[::step], other[::step], cv2.NORM_INF) for step in (32, 1))
