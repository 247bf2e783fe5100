"""How the camera moved between two frames, from a grid of probes."""

from typing import NamedTuple

import cv2
import numpy as np

from avatar_gaze.cues.flow import Flow
from avatar_gaze.saliency.jit import kernel

_PROBES = (np.mgrid[0:8, 0:6].reshape(2, -1).T + 0.5) / (8, 6)
_OUTWARD = (_PROBES - 0.5) / np.hypot(*(_PROBES - 0.5).T)[:, np.newaxis]
_FEWEST_AGREEING = 14  # of the probes: fewer are a thing that moves on a plain background
_AGREEMENT = 0.4  # pixels
_CRAWL = 0.1  # pictures a second; slower probes count for less


class CameraMove(NamedTuple):
    """`CameraMove()` is a camera at rest."""

    matrix: np.ndarray = np.eye(2, 3)  # the pan, roll and zoom that most of the picture agrees on, in pixels
    pan: float = 0.0  # to the right, in picture widths a second
    outflow: tuple[float, float] = (0.0, 0.0)  # of the left and right halves: 1 is all away from the middle


def camera_move(flow: Flow) -> CameraMove:
    shifts = flow.shifts(_PROBES)
    followed = ~np.isnan(shifts[:, 0])
    if np.count_nonzero(followed) < _FEWEST_AGREEING:
        return CameraMove()
    outflow = _outflow(shifts, flow.seconds)
    ends = _PROBES[followed] * flow.size - 0.5
    starts = ends - shifts[followed] * flow.size
    matrix, agreeing = cv2.estimateAffinePartial2D(
        starts, ends, ransacReprojThreshold=_AGREEMENT, maxIters=60
    )
    if matrix is None or np.count_nonzero(agreeing) < _FEWEST_AGREEING:
        return CameraMove(outflow=outflow)
    width, height = flow.size
    pan = float(width / 2 - matrix[0] @ (width / 2, height / 2, 1)) / width / flow.seconds
    return CameraMove(matrix, pan, outflow)


@kernel
def _outflow(shifts: np.ndarray, seconds: float) -> tuple[float, float]:
    """Travelling forward is no zoom, since near things stream faster. But all that moves, moves outward."""
    outward, moving = np.zeros(2), np.full(2, 2.0)
    for probe, (right, down) in enumerate(shifts):
        if not np.isnan(right):
            side, length = 2 * probe // len(shifts), np.hypot(right, down)
            outward[side] += (right * _OUTWARD[probe, 0] + down * _OUTWARD[probe, 1]) / (
                length + _CRAWL * seconds
            )
            moving[side] += length / (length + _CRAWL * seconds)
    return outward[0] / moving[0], outward[1] / moving[1]
