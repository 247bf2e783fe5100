"""Where the avatar looks: agreement by clip, cross-validated, off centre, and with each cue taken away."""

from collections.abc import Sequence
from functools import partial
from itertools import product

import numpy as np

from avatar_gaze import Config
from avatar_gaze.evaluation.gaze import Clip
from avatar_gaze.evaluation.tables import format_table
from tools.gaze_study import trials

SEEDS = range(3)

# Each weight at its default, and well to either side of it.
_GRID = {
    "faces.weight": (1.5, Config().faces.weight, 7),
    "cues.saliency": (0.15, Config().cues.saliency, 1.5),
    "centre.crowd": (0, Config().centre.crowd, 0.8),
}

_ABLATIONS = {
    "nothing": {},
    "faces": {"faces.weight": 0},
    "talking": {"faces.talking": 0},
    "movers": {"cues.movers": 0},
    "saliency": {"cues.saliency": 0},
    "onsets": {"cues.onsets": 0},
    "camera motion": {"camera.motion": False},
    "exposure and noise": {"camera.exposure": False},
    "cuts and letterbox": {"camera.cuts": False, "camera.letterbox": False},
    "the centre": {"centre.prior": 0, "centre.crowd": 0, "centre.travel": 0},
    "the pull": {"cues.pull": 0},
    "habituation": {"cues.habituation": 0},
    "prediction": {"pursuit.prediction": 0},
    "the shortcuts of speed": {
        key: Config.preset("paper")[key]
        for key in (
            "saliency.rate",
            "saliency.first_scale",
            "saliency.reduce_first",
            "competition.iterations",
        )
    },
}


def by_clip(clips: Sequence[Clip]) -> str:
    natural, paper = trials.run(clips, [Config(), Config.preset("paper")], SEEDS)
    columns = {
        "`natural`": trials.values(natural),
        "`paper`": trials.values(paper),
        "centre": trials.values(natural, "centre"),
        "random": trials.values(natural, "random"),
        "`natural` NSS": trials.values(natural, "nss"),
        "AUC": trials.values(natural, "auc"),
        "`paper` NSS": trials.values(paper, "nss"),
        "AUC ": trials.values(paper, "auc"),
    }
    means = np.mean(list(columns.values()), axis=1)
    rows = [[clip.name, *row] for clip, row in zip(clips, means.T, strict=True)]
    table = format_table(["clip", *columns], [*rows, ["mean", *means.mean(axis=1)]])
    return f"{table}\n\n`natural` by seed: {trials.values(natural).mean(axis=1).round(3)}"


def cross_validated(clips: Sequence[Clip]) -> str:
    """Each clip is scored with the grid's best settings on all the other clips."""
    grid = [dict(zip(_GRID, choice, strict=True)) for choice in product(*_GRID.values())]
    scores = trials.values(trials.run(clips, [Config().updated(point) for point in grid], SEEDS)).mean(axis=1)
    chosen = (scores.sum(axis=1, keepdims=True) - scores).argmax(axis=0)
    held_out = scores[chosen, np.arange(len(clips))]
    rows = [
        (clip.name, score, *map(str, grid[best].values()))
        for clip, score, best in zip(clips, held_out, chosen, strict=True)
    ]
    means = scores.mean(axis=1)
    return (
        f"{format_table(['held out', 'agreement', *_GRID], rows)}\n\nMean {held_out.mean():.3f}. "
        f"The grid's {len(grid)} settings score {means.min():.2f} to {means.max():.2f} on all clips."
    )


def ablations(clips: Sequence[Clip]) -> str:
    configs = [Config().updated(change) for change in _ABLATIONS.values()]
    whole = trials.run(clips, configs, SEEDS)
    crops = np.hstack(
        [trials.run(clips, configs, [side], partial(trials.cropped, right=side)) for side in (0, 1)]
    )
    scores = trials.values(whole).mean(axis=1)
    rows = [
        (name, row.mean(), trials.values(crop).mean(), _largest(loss, clips))
        for name, row, crop, loss in zip(_ABLATIONS, scores, crops, scores[0] - scores, strict=True)
    ]
    table = format_table(["without", "whole", "off centre", "largest loss"], rows)
    return f"{table}\n\nOff centre, staring at the centre scores {trials.values(crops, 'centre').mean():.2f}."


def _largest(losses: np.ndarray, clips: Sequence[Clip]) -> str:
    return f"{clips[losses.argmax()].name} {-losses.max():.2f}" if losses.max() > 0.005 else ""
