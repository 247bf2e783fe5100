"""Finding the faces in one picture, with OpenCV's bundled cascades or a YuNet model."""

from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

from avatar_gaze.errors import ConfigError

Sighting = tuple[float, float, float, float]
"""A face's centre x and y and its width, in pixels, and a confidence from 0 to 1."""

Detector = Callable[[np.ndarray], list[Sighting]]

_SCALE_STEP = 1.2
_NOSE_OFFSET = 0.15  # from the middle of a profile's box to its eye and nose, in widths
_LARGEST_MODEL = 50_000_000  # bytes; YuNet has 0.2 MB


def face_detectors(model: str) -> list[Detector]:
    """Detectors for RGB pictures, to take turns: YuNet from the file `model`, or else the cascades."""
    return [_yunet(Path(model).expanduser())] if model else _cascades()


class _Cascade:
    """One of OpenCV's Haar cascades, for one way of facing."""

    def __init__(self, name: str, smallest: int, fewest_hits: int, facing: int = 0) -> None:
        self._smallest, self._fewest_hits, self._facing = smallest, fewest_hits, facing
        # Read by Python, because OpenCV cannot open every non-ASCII path.
        xml = (Path(cv2.__file__).parent / "data" / f"haarcascade_{name}.xml").read_text("utf-8")
        storage = cv2.FileStorage(xml, cv2.FILE_STORAGE_READ | cv2.FILE_STORAGE_MEMORY)
        self._classifier = cv2.CascadeClassifier()
        self._classifier.read(storage.getFirstTopLevelNode())

    def __call__(self, picture: np.ndarray) -> list[Sighting]:
        grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
        is_mirrored = self._facing > 0  # the profile cascade knows only faces that look left
        boxes, hits = self._classifier.detectMultiScale2(
            cv2.flip(grey, 1) if is_mirrored else grey,
            _SCALE_STEP,
            self._fewest_hits - 1,
            minSize=(self._smallest, self._smallest),
        )
        sightings = []
        for (left, top, side, _), count in zip(np.asarray(boxes).tolist(), hits, strict=True):
            x = grey.shape[1] - left - side / 2 if is_mirrored else left + side / 2
            confidence = min(int(count) / (2 * self._fewest_hits), 1.0)
            sightings.append((x + self._facing * _NOSE_OFFSET * side, top + side / 2, side, confidence))
        return sorted(sightings)  # threads report in any order


def _cascades() -> list[Detector]:
    frontal = _Cascade("frontalface_alt2", smallest=20, fewest_hits=3)
    left, right = (_Cascade("profileface", smallest=32, fewest_hits=4, facing=side) for side in (-1, 1))
    return [frontal, left, frontal, right]


def _yunet(path: Path) -> Detector:
    advice = "Give an ONNX file of YuNet, or leave faces.model empty."
    try:
        if path.stat().st_size > _LARGEST_MODEL:
            raise ConfigError(f"faces.model: {path} is too large to be a YuNet model. {advice}")
        model, no_options = np.fromfile(path, np.uint8), np.empty(0, np.uint8)
        network = cv2.FaceDetectorYN.create("onnx", model, no_options, (64, 64), 0.6)
        network.detect(np.zeros((64, 64, 3), np.uint8))
    except OSError as error:
        raise ConfigError(f"faces.model: cannot read {path}: {error.strerror}. {advice}") from error
    except cv2.error as error:
        raise ConfigError(f"faces.model: {path} is not a YuNet model. {advice}") from error

    def detect(picture: np.ndarray) -> list[Sighting]:
        network.setInputSize((picture.shape[1], picture.shape[0]))
        faces = network.detect(cv2.cvtColor(picture, cv2.COLOR_RGB2BGR))[1]
        rows = [] if faces is None else faces.tolist()
        return [(x + wide / 2, y + tall / 2, wide, score) for x, y, wide, tall, *_, score in rows]

    return detect
