"""A scan as pictures and array files."""

from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image

from avatar_gaze.common.files import PathLike, whole_file
from avatar_gaze.errors import OutputError
from avatar_gaze.search.scanning import Scan, unit_peak

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp")

_YELLOW, _INK = (255, 220, 40), (20, 20, 20)
_FONT = cv2.FONT_HERSHEY_SIMPLEX


def draw_scanpath(pixels: np.ndarray, scan: Scan) -> np.ndarray:
    """A copy of the RGB picture with each focus of attention, the path between them, and their numbers."""
    canvas = pixels.copy()
    zoom = max(scan.width, scan.height, 400) / 640
    line, badge = max(round(2 * zoom), 1), round(11 * zoom)
    points = [(int(fixation.x), int(fixation.y)) for fixation in scan.fixations]
    for colour, extra in ((_INK, line), (_YELLOW, 0)):
        for point in points:
            cv2.circle(
                canvas, point, round(scan.focus_radius), colour, max(line // 2, 1) + extra, cv2.LINE_AA
            )
        for start, end in pairwise(points):
            cv2.line(canvas, start, end, colour, line + extra, cv2.LINE_AA)
    # Last to first, so that a place that is visited again shows its first number.
    for number, point in reversed(list(enumerate(points, 1))):
        x, y = np.clip(point, badge, (scan.width - badge, scan.height - badge)).tolist()
        cv2.circle(canvas, (x, y), badge + line // 2, _INK, cv2.FILLED, cv2.LINE_AA)
        cv2.circle(canvas, (x, y), badge, _YELLOW, cv2.FILLED, cv2.LINE_AA)
        size, stroke = zoom * 0.55 / len(str(number)) ** 0.5, max(round(1.4 * zoom), 1)
        (width, height), _ = cv2.getTextSize(str(number), _FONT, size, stroke)
        cv2.putText(
            canvas, str(number), (x - width // 2, y + height // 2), _FONT, size, _INK, stroke, cv2.LINE_AA
        )
    return canvas


def _write_scanpath(pixels: np.ndarray, scan: Scan, path: Path) -> None:
    Image.fromarray(draw_scanpath(pixels, scan)).save(path)


def _write_saliency(pixels: np.ndarray, scan: Scan, path: Path) -> None:
    saliency = unit_peak(scan.full_size(scan.saliency))
    if path.suffix.lower() == ".npy":
        with path.open("wb") as file:  # given a name, NumPy would add .npy to .NPY
            np.save(file, saliency)
    else:
        _write_grey(saliency, path)


def _write_conspicuity(pixels: np.ndarray, scan: Scan, path: Path) -> None:
    """The three maps keep their heights relative to each other."""
    maps = unit_peak(np.stack([scan.full_size(values) for values in scan.conspicuity.values()]))
    if path.suffix.lower() == ".npz":
        with path.open("wb") as file:
            np.savez_compressed(file, **dict(zip(scan.conspicuity, maps, strict=True)))
    else:
        _write_grey(np.hstack(list(maps)), path)


def _write_grey(values: np.ndarray, path: Path) -> None:
    Image.fromarray(np.rint(values * 255).astype(np.uint8)).save(path)


class Product(NamedTuple):
    """A kind of file that a scan can be saved as. The first suffix is the usual one."""

    name: str
    suffixes: tuple[str, ...]
    writer: Callable[[np.ndarray, Scan, Path], None]

    def check(self, path: PathLike) -> None:
        if Path(path).suffix.lower() not in self.suffixes:
            raise OutputError(
                f"Cannot write the {self.name} as {path}. Use one of: {', '.join(self.suffixes)}."
            )

    def save(self, pixels: np.ndarray, scan: Scan, path: PathLike) -> None:
        with whole_file(path) as scratch:
            self.writer(pixels, scan, scratch)


SCANPATH = Product("scanpath", PICTURE_SUFFIXES, _write_scanpath)
SALIENCY = Product("saliency", (".npy", *PICTURE_SUFFIXES), _write_saliency)
CONSPICUITY = Product("conspicuity", (".npz", *PICTURE_SUFFIXES), _write_conspicuity)
