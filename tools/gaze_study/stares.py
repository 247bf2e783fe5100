"""Whether the gaze ever freezes: minutes of each clip in a loop, and of drawn screens."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from avatar_gaze import GazeEngine, open_source
from avatar_gaze.cues.scene import PICTURE_SIZE
from avatar_gaze.evaluation.tables import format_table
from tests.cues.screens import LARGE_SHIFT, SCREENS, stares

_SECONDS, _FPS = 300, 10


def table(videos: Sequence[Path]) -> str:
    rows = [_row(name, screen) for name, screen in SCREENS.items()]
    rows += [_row(video.stem, _looped(video)) for video in videos]
    return format_table([f"seconds between shifts over {LARGE_SHIFT} degrees", "median", "longest"], rows)


def _looped(video: Path) -> Callable[[float], np.ndarray]:
    with open_source(video) as source:
        frames, fps = [frame.small(PICTURE_SIZE) for frame in source.frames()], source.fps
    return lambda time: frames[round(time * fps) % len(frames)]


def _row(name: str, scene: Callable[[float], np.ndarray]) -> tuple[str, float, float]:
    engine, events = GazeEngine(), []
    for index in range(_SECONDS * _FPS):
        engine.step(scene(index / _FPS), index / _FPS)
        events += engine.pop_events()
    times = stares(events, _SECONDS)
    return name, float(np.median(times)), float(times.max())
