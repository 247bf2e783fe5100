"""The avatar's real gaze on each clip, with a forecast network that was trained on the others."""

from collections.abc import Sequence
from unittest.mock import patch

import numpy as np

from avatar_gaze import GazeEngine, open_source
from avatar_gaze.evaluation.gaze import Clip, score_frames
from avatar_gaze.evaluation.tables import format_table
from tools.gaze_study.trials import cropped
from tools.prior.watching import Moment, fit


def table(clips: Sequence[Clip], moments: list[list[Moment]], seed: int) -> str:
    scores = []
    for index, clip in enumerate(clips):
        weights = fit(moments[:index] + moments[index + 1 :], seed)
        with patch("avatar_gaze.cues.expectation.shipped", {"forecast": weights}.get):
            scores.append(_whole_and_cropped(clip))
    rows = [(clip.name, *score) for clip, score in zip(clips, scores, strict=True)]
    return format_table(["held out", "whole", "off centre"], [*rows, ("mean", *np.mean(scores, axis=0))])


def _whole_and_cropped(clip: Clip) -> tuple[float, float]:
    with open_source(clip.video) as source:
        frames = list(source.frames())
    whole = [score_frames(clip, frames, GazeEngine(seed=seed)).agreement for seed in range(3)]
    crops = [
        score_frames(*cropped(clip, frames, bool(side)), GazeEngine(seed=side)).agreement for side in (0, 1)
    ]
    return float(np.mean(whole)), float(np.mean(crops))
