"""How much of a soft studio's light reaches each point of a surface."""

import numpy as np
import trimesh

from tools.head.forms.fields import ramp, unit
from tools.head.parts import Part
from tools.head.raster import rasterise

DIRECTIONS = 240
PIXEL = 0.9
SIZE = 560
CENTRE = np.array([0.0, -90.0, -70.0])
BRIGHTEST = unit(np.array([0.0, 0.62, 0.78]))  # above and ahead, so that nose and jaw cast soft shadows


def openness(points: np.ndarray, normals: np.ndarray, blockers: list[Part]) -> np.ndarray:
    """From 0, hidden from every direction, to 1, in the open."""
    triangles = np.concatenate([blocker.positions[blocker.faces] for blocker in blockers]) - CENTRE
    probes = points + 0.7 * normals - CENTRE
    received, offered = np.zeros((2, *probes.shape[:-1]))
    for direction in _spread_directions():
        to_view = trimesh.geometry.align_vectors(direction, (0, 0, 1))[:3, :3].T / PIXEL
        depth, _ = rasterise(triangles @ to_view + SIZE / 2, SIZE, SIZE)
        column, row, height = np.moveaxis(probes @ to_view + SIZE / 2, -1, 0)
        pixel = np.rint([row, column]).astype(int).clip(0, SIZE - 1)
        light = np.maximum(normals @ direction, 0) * np.exp(3.4 * direction @ BRIGHTEST)
        received += light * (ramp(depth[*pixel] - height, 1.6, 0.4))
        offered += light
    return received / offered


def _spread_directions() -> np.ndarray:
    """A Fibonacci spiral over the sphere."""
    index = np.arange(DIRECTIONS)
    y = 1 - (2 * index + 1) / DIRECTIONS
    turn = index * np.pi * (3 - np.sqrt(5))
    return np.column_stack([np.sqrt(1 - y * y) * np.cos(turn), y, np.sqrt(1 - y * y) * np.sin(turn)])
