"""The clay: signed distance fields (negative inside), smooth blends, and ways to find their surface."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline

Field = Callable[[np.ndarray], np.ndarray]  # points (n, 3) to distances (n,)

FAR = 50.0


def length(vectors: np.ndarray) -> np.ndarray:
    return np.sqrt(np.einsum("...i,...i->...", vectors, vectors))


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(length(vectors), 1e-9)[..., None]


def ramp(value: ArrayLike, start: ArrayLike, end: ArrayLike) -> np.ndarray:
    """0 at `start`, easing to 1 at `end`, which may be the smaller."""
    t = np.clip(np.subtract(value, start) / np.subtract(end, start), 0, 1)
    return t * t * (3 - 2 * t)


def bell(value: ArrayLike, width: ArrayLike) -> np.ndarray:
    return np.exp(-np.square(np.divide(value, width)))


def spot(points: np.ndarray, centre: Sequence[float], radii: ArrayLike) -> np.ndarray:
    """A soft round brush. A centre with two coordinates is seen from the front."""
    return bell(length((points[..., : len(centre)] - centre) / radii), 1)


def mix(a: ArrayLike, b: ArrayLike, amount: ArrayLike) -> np.ndarray:
    """Blend points or colours, with one amount for each."""
    return np.add(a, np.subtract(b, a) * np.asarray(amount)[..., None])


def curve(knots: dict[float, float], even: bool = False) -> Callable[[ArrayLike], np.ndarray]:
    """A smooth function through the knots, constant beyond them. An even one is mirrored about 0."""
    if even:
        knots = knots | {-key: value for key, value in knots.items()}
    at = sorted(knots)
    spline = CubicSpline(at, [knots[key] for key in at], bc_type="natural")
    return lambda value: spline(np.clip(value, at[0], at[-1]))


def path(points: ArrayLike, count: int) -> np.ndarray:
    """`count` samples of a smooth curve through the points, which may have any shape."""
    points = np.asarray(points, float)
    return CubicSpline(np.linspace(0, 1, len(points)), points, bc_type="natural")(np.linspace(0, 1, count))


def union(a: np.ndarray, b: np.ndarray, blend: ArrayLike) -> np.ndarray:
    """Join two shapes with a fillet whose curvature is continuous."""
    overlap = np.maximum(1 - np.abs(a - b) / blend, 0)
    return np.minimum(a, b) - overlap * overlap * overlap * blend / 6


def intersect(a: np.ndarray, b: np.ndarray, blend: ArrayLike) -> np.ndarray:
    return -union(-a, -b, blend)


def carve(shape: np.ndarray, tool: np.ndarray, blend: ArrayLike) -> np.ndarray:
    return -union(-shape, tool, blend)


def ellipsoid(
    points: np.ndarray, centre: ArrayLike, radii: ArrayLike, turn: ArrayLike | None = None
) -> np.ndarray:
    """`turn` is a rotation matrix."""
    offset = points - centre if turn is None else (points - centre) @ turn
    scaled = offset / radii + 1e-9
    reach = length(scaled)
    return reach * (reach - 1) / length(scaled / radii)


def tube(points: np.ndarray, stations: ArrayLike) -> np.ndarray:
    """A tube through stations of x, y, z and radius."""
    distance = np.full(len(points), np.inf)
    for start, end in pairwise(np.asarray(stations, float)):
        offset, axis = points - start[:3], end[:3] - start[:3]
        along = np.clip(offset @ axis / (axis @ axis), 0, 1)
        radius = start[3] + along * (end[3] - start[3])
        distance = np.minimum(distance, length(offset - along[:, None] * axis) - radius)
    return distance


def within(points: np.ndarray, low: ArrayLike, high: ArrayLike) -> np.ndarray:
    """Which points are in a box. A small feature is only worked out inside its own."""
    return np.all((points > low) & (points < high), axis=1)


def folded(points: np.ndarray) -> np.ndarray:
    """The points, with those on the right mirrored to the left."""
    return np.concatenate([np.abs(points[..., :1]), points[..., 1:]], axis=-1)


def gradient(field: Field, points: np.ndarray, step: float = 0.3) -> np.ndarray:
    slopes = [field(points + offset) - field(points - offset) for offset in np.eye(3) * step]
    return np.stack(slopes, axis=-1) / (2 * step)


def crossing(field: Field, inside: ArrayLike, outside: ArrayLike) -> np.ndarray:
    """Where the surface cuts each line from a point inside to a point outside."""
    inside, outside = np.broadcast_arrays(inside, outside)
    for _ in range(16):
        middle = (inside + outside) / 2
        is_in = (field(middle.reshape(-1, 3)) < 0).reshape(*middle.shape[:-1], 1)
        inside, outside = np.where(is_in, middle, inside), np.where(is_in, outside, middle)
    return (inside + outside) / 2
