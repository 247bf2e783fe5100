"""What people and the cascades say about a picture, as maps."""

import cv2
import numpy as np

from avatar_gaze.cues.detectors import face_detectors
from avatar_gaze.prior.layers import USUAL_FACE
from tools.prior.stills import Still

_FIXATION_BLUR = 0.02  # of the picture's width: about half a degree for the people who looked
_FACE_ZOOM = 1.4  # the cascades miss faces under 20 pixels
_FACE_BLUR = 0.22  # of a face's width


def density(still: Still, shape: tuple[int, ...]) -> np.ndarray:
    """The share of the fixations in each cell."""
    assert still.fixations is not None
    fine = 4 * shape[0], 4 * shape[1]
    counts = np.histogram2d(*still.fixations.T[::-1], fine, [(0, 1), (0, 1)])[0].astype(np.float32)
    blurred = cv2.GaussianBlur(counts, (0, 0), _FIXATION_BLUR * fine[1])
    cells = cv2.resize(blurred, shape[::-1], interpolation=cv2.INTER_AREA)
    return cells / cells.sum()


def sight_faces(stills: list[Still]) -> None:
    """Fill in `faces` by OpenCV's cascades. They miss many, and the teacher learns to find those too."""
    detectors = list(dict.fromkeys(face_detectors("")))
    for still in stills:
        larger = cv2.resize(still.pixels, None, fx=_FACE_ZOOM, fy=_FACE_ZOOM)
        sightings = [sighting[:3] for detect in detectors for sighting in detect(larger)]
        still.faces = np.reshape(sightings, (-1, 3)) / _FACE_ZOOM


def face_maps(still: Still, shape: tuple[int, ...]) -> np.ndarray:
    """A bump of 1 on each face, and the logarithm of the nearest one's width."""
    assert still.faces is not None
    height, width = still.pixels.shape[:2]
    y, x = (np.mgrid[: shape[0], : shape[1]] + 0.5) * np.reshape(
        [height / shape[0], width / shape[1]], (2, 1, 1)
    )
    heat, size = np.zeros((2, *shape), np.float32)
    for across, down, wide in still.faces:
        sigma = max(_FACE_BLUR * wide, 0.7 * width / shape[1])
        spot = np.exp(-((x - across) ** 2 + (y - down) ** 2) / (2 * sigma**2))
        size[spot > heat] = np.log(wide / USUAL_FACE)
        np.maximum(heat, spot, out=heat)
    return np.stack([heat, size])
