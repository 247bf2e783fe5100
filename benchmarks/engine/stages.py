"""Where a frame's time goes."""

import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from pkgutil import resolve_name
from typing import Any
from unittest.mock import patch

import numpy as np

from avatar_gaze.evaluation.tables import format_table
from benchmarks.engine.contestants import PRESETS, engine

# None of these calls another.
_STAGES = {
    "reducing and foveating": ["saliency.model.see", "cues.scene._reduced"],
    "pyramids, Gabor, flicker, Reichardt": ["saliency.front_end.FrontEnd.extract"],
    "centre-surround and scaling": [
        "saliency.model._CentreSurround._subtract",
        "saliency.model._CentreSurround._scale",
        "saliency.model.reduce",
    ],
    "DoG competition": ["saliency.competition.Competition.__call__"],
    "camera motion and change": ["cues.scene.SceneReader._compare"],
    "reading the picture with the prior": ["cues.scene.SceneReader._appearance"],
    "faces": ["cues.scene.SceneReader._faces"],
    "weighing the cues": ["engine.perception.Perception._with_cues"],
    "attention and motor": ["engine.GazeEngine.advance", "engine.GazeEngine.attend"],
}


def table(frames: list[np.ndarray]) -> str:
    columns = [_milliseconds(frames, preset) for preset in PRESETS]
    rows = [(stage, *(column[stage] or "" for column in columns)) for stage in (*_STAGES, "the rest")]
    return format_table(["mean ms", *(f"`{preset}`" for preset in PRESETS)], rows)


def _milliseconds(frames: list[np.ndarray], preset: str) -> dict[str, float]:
    spent: dict[str, float] = defaultdict(float)

    def clocked(function: Callable[..., Any], stage: str) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            start = time.perf_counter()
            result = function(*arguments)
            spent[stage] += time.perf_counter() - start
            return result

        return call

    step = engine(frames, preset)
    step(0)
    with ExitStack() as patches:
        for stage, names in _STAGES.items():
            for name in (f"avatar_gaze.{name}" for name in names):
                patches.enter_context(patch(name, clocked(resolve_name(name), stage)))
        total = sum(map(step, range(1, len(frames))))
    spent["the rest"] = total - sum(spent.values())
    return defaultdict(float, {stage: 1000 * seconds / (len(frames) - 1) for stage, seconds in spent.items()})
