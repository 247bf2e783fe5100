"""Finding the faces in one picture, with OpenCV's bundled cascade or a YuNet model."""

from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np

from avatar_gaze.errors import ConfigError

Sighting = tuple[float, float, float, float]
"""A face's centre x and y and its width, in pixels, and a confidence from 0 to 1."""

Detector = Callable[[np.ndarray], list[Sighting]]

_SCALE_STEP = 1.2
_FEWEST_HITS, _SURE_HITS = 3, 6  # overlapping windows in which the cascade saw the face
_LARGEST_MODEL = 50_000_000  # bytes; YuNet has 0.2 MB


def face_detector(model: str) -> Detector:
    """A detector for RGB pictures: YuNet from the file `model`, or the cascade if that is empty."""
    return _yunet(Path(model).expanduser()) if model else _cascade()


def _cascade() -> Detector:
    # Read by Python, because OpenCV cannot open every non-ASCII path.
    xml = (Path(cv2.__file__).parent / "data" / "haarcascade_frontalface_alt2.xml").read_text("utf-8")
    storage = cv2.FileStorage(xml, cv2.FILE_STORAGE_READ | cv2.FILE_STORAGE_MEMORY)
    cascade = cv2.CascadeClassifier()
    cascade.read(storage.getFirstTopLevelNode())

    def detect(picture: np.ndarray) -> list[Sighting]:
        grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
        boxes, hits = cascade.detectMultiScale2(grey, _SCALE_STEP, _FEWEST_HITS - 1)
        # Threads report in any order.
        return sorted(
            (x + side / 2, y + side / 2, side, min(int(count) / _SURE_HITS, 1.0))
            for (x, y, side, _), count in zip(np.asarray(boxes).tolist(), hits, strict=True)
        )

    return detect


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
