"""Scoring many variants of the settings on every clip."""

from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context

import numpy as np

from avatar_gaze import Config, Frame, GazeEngine, open_source
from avatar_gaze.evaluation.gaze import FEWEST_OBSERVERS, Clip, ClipScore, score_frames

Footage = tuple[Clip, list[Frame]]
Edit = Callable[[Clip, list[Frame]], Footage]

_CROP = 0.75  # of each side


def run(
    clips: Sequence[Clip], configs: Sequence[Config], seeds: Sequence[int], edit: Edit | None = None
) -> np.ndarray:
    """A ClipScore for each (config, seed, clip)."""
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        by_clip = list(pool.map(partial(_on_one_clip, configs=configs, seeds=seeds, edit=edit), clips))
    return np.array(by_clip, object).transpose(1, 2, 0)


def values(scores: np.ndarray, field: str = "agreement") -> np.ndarray:
    return np.vectorize(lambda score: getattr(score, field))(scores)


def cropped(clip: Clip, frames: list[Frame], right: bool) -> Footage:
    """The top left or top right of the picture, which moves its action off the middle."""
    width, height = (round(_CROP * side) for side in frames[0].size)
    left = frames[0].size[0] - width if right else 0
    inside = {
        index: points[(points[:, 0] >= 0) & (points < (width, height)).all(axis=1)]
        for index, points in ((index, points - (left, 0)) for index, points in clip.gaze.items())
    }
    gaze = {index: points for index, points in inside.items() if len(points) >= FEWEST_OBSERVERS}
    crops = [Frame(frame.pixels[:height, left : left + width].copy(), frame.time) for frame in frames]
    return replace(clip, gaze=gaze), crops


def _on_one_clip(
    clip: Clip, configs: Sequence[Config], seeds: Sequence[int], edit: Edit | None
) -> list[list[ClipScore]]:
    with open_source(clip.video) as source:
        frames = list(source.frames())
    footage = edit(clip, frames) if edit else (clip, frames)
    return [[score_frames(*footage, GazeEngine(config, seed)) for seed in seeds] for config in configs]
