"""Drawing for the bake: triangles into a depth buffer, and hairs onto a canvas."""

import cv2
import numba
import numpy as np
from scipy.ndimage import distance_transform_edt


@numba.njit(cache=True)
def rasterise(corners: np.ndarray, height: int, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The greatest depth at each pixel, and its triangle (-1 for none). Corners are column, row and depth."""
    depth = np.full((height, width), -np.inf)
    owner = np.full((height, width), -1, np.int32)
    for index in range(len(corners)):
        (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners[index]
        area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay)
        if area == 0:
            continue
        for row in range(max(int(min(ay, by, cy)), 0), min(int(max(ay, by, cy)) + 1, height)):
            for column in range(max(int(min(ax, bx, cx)), 0), min(int(max(ax, bx, cx)) + 1, width)):
                b = ((column - ax) * (cy - ay) - (cx - ax) * (row - ay)) / area
                c = ((bx - ax) * (row - ay) - (column - ax) * (by - ay)) / area
                z = az + b * (bz - az) + c * (cz - az)
                if b >= 0 and c >= 0 and b + c <= 1 and z > depth[row, column]:
                    depth[row, column], owner[row, column] = z, index
    return depth, owner


def to_texture(
    uv: np.ndarray, faces: np.ndarray, rank: np.ndarray, values: np.ndarray, shape: tuple[int, int]
) -> np.ndarray:
    """Spread the vertices' values over a texture. Where layers overlap, the highest rank wins."""
    corners = np.column_stack([uv * shape[::-1] - 0.5, rank])[faces]
    _, owner = rasterise(corners, *shape)
    rows, columns = distance_transform_edt(owner < 0, return_distances=False, return_indices=True)
    owner = owner[rows, columns]
    corners[..., 2] = 1
    planes = (np.linalg.pinv(corners) @ values[faces]).astype(np.float32)
    rows, columns = np.float32([rows, columns])[..., None]
    return columns * planes[owner, 0] + rows * planes[owner, 1] + planes[owner, 2]


def hairs(
    strokes: list[np.ndarray], shape: tuple[int, int], width: float, opacity: float = 1.0
) -> np.ndarray:
    """Coverage, from 0 to 1, of hairs that taper from `width` to a point. Strokes are columns and rows."""
    fine, fraction_bits = 3, 4
    canvas = np.zeros((shape[0] * fine, shape[1] * fine), np.uint8)
    for stroke in strokes:
        along = np.gradient(stroke, axis=0)
        across = along[:, ::-1] * (1, -1) / np.linalg.norm(along, axis=1, keepdims=True)
        half_width = width / 2 * np.linspace(1, 0, len(stroke))[:, None] ** 0.6
        outline = np.concatenate([stroke + across * half_width, (stroke - across * half_width)[::-1]])
        cv2.fillPoly(canvas, [(outline * fine * 2**fraction_bits).astype(np.int32)], 255, shift=fraction_bits)
    return opacity * cv2.resize(canvas, shape[::-1], interpolation=cv2.INTER_AREA) / 255


def grain(random: np.random.Generator, shape: tuple[int, int], across: float, down: float) -> np.ndarray:
    """Noise with a standard deviation of 1, in blobs about so many pixels in size."""
    noise = cv2.GaussianBlur(random.standard_normal(shape, np.float32), (0, 0), across, sigmaY=down)
    return noise / noise.std()
