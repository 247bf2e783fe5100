"""Contestants take turns on the same frames, so that a busy moment on the machine slows them all."""

import cv2
import numpy as np

from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.saliency.pyramid import map_shape, resize_picture, shape_at
from benchmarks.engine.contestants import PRESETS, Contestant, engine, timed

_TURN = 15  # frames
_SIZES = (320, 240), (640, 480), (1280, 720), (1920, 1080), (3840, 2160)


def run(field: dict[str, Contestant], count: int) -> dict[str, np.ndarray]:
    """Each contestant's milliseconds for each frame but the first, in which it sets itself up."""
    seconds: dict[str, list[float]] = {name: [] for name in field}
    for start in range(0, count, _TURN):
        for name, contestant in field.items():
            seconds[name] += map(contestant, range(start, min(start + _TURN, count)))
    return {name: 1000 * np.array(spent[1:]) for name, spent in seconds.items()}


def standings(times: dict[str, np.ndarray]) -> str:
    first = next(iter(times))
    peer = times[first].mean()
    rows = [
        (name, *(f"{value:.1f}" for value in (mean, median, worst, peer / mean, peer / worst)))
        for name, ms in times.items()
        for mean, median, worst in [(ms.mean(), *np.percentile(ms, [50, 99]))]
    ]
    header = ["ms a frame", "mean", "median", "99th percentile", f"speed over {first}", "at the 99th"]
    return format_table(header, rows)


def by_size(frames: list[np.ndarray]) -> str:
    rows = [_size_row([cv2.resize(frame, size) for frame in frames]) for size in _SIZES]
    return format_table(["mean ms", "`paper`", "`natural`", "reducing the picture alone"], rows)


def _size_row(frames: list[np.ndarray]) -> list[str]:
    height, width = frames[0].shape[:2]
    working = shape_at(0, map_shape(height, width, 640))
    field = {preset: engine(frames, preset) for preset in PRESETS}
    field["reducing"] = timed(lambda index: resize_picture(frames[index], working))
    return [f"{width}x{height}", *(f"{ms.mean():.1f}" for ms in run(field, len(frames)).values())]
