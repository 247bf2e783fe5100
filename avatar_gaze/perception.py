"""The engine's heavy half: one frame in, a Percept out."""

from functools import partial

import numpy as np

from avatar_gaze.attention.regions import coverage
from avatar_gaze.attention.relevance import ChangeRelevance
from avatar_gaze.config import Config
from avatar_gaze.percept import Percept
from avatar_gaze.saliency.model import SaliencyModel, foveated


class Perception:
    def __init__(self) -> None:
        self._key: object = None
        self._last_time: float | None = None

    def forget(self) -> None:
        self._last_time = None

    def __call__(
        self,
        frame: np.ndarray,
        time: float,
        gaze: tuple[float, float],
        focus: tuple[float, float],
        config: Config,
    ) -> Percept:
        height, width = frame.shape[:2]
        if self._key != (config, height, width):
            self._key = config, height, width
            self._model = SaliencyModel(config, height, width)
            self._change = ChangeRelevance()
            self._last_time = None
        elapsed = 0.0 if self._last_time is None else time - self._last_time
        maps = self._model(frame, gaze, self._last_time is not None)
        self._last_time = time
        relevance = self._change(maps.intensity, elapsed, config.relevance)
        relevance *= 1 - coverage(config.regions.ignore, self._model.grid)
        return Percept(
            time,
            width,
            height,
            maps.saliency,
            maps.channels,
            maps.saliency,
            relevance,
            partial(foveated, frame, gaze, config),
        )
