"""The prior's view of the picture: renewed a few times a second, and carried along with the motion."""

from math import inf

import cv2
import numpy as np

from avatar_gaze.config.parameters import Region
from avatar_gaze.cues.flow import Flow
from avatar_gaze.cues.letterbox import without_bars
from avatar_gaze.prior.appearance import AppearanceModel
from avatar_gaze.saliency.pyramid import Shape

_UNCHANGED = 8  # grey levels by which no pixel differs; a codec's noise stays under this


class Content:
    def __init__(self, grid: Shape) -> None:
        self._model = AppearanceModel(grid)
        self.forget()

    def forget(self) -> None:
        self._picture: np.ndarray | None = None
        self._waited = inf

    def __call__(self, picture: np.ndarray, bars: tuple[Region, ...], flow: Flow, rate: float) -> np.ndarray:
        """The appearance of the RGB `picture`, which must not be changed afterwards."""
        self._waited += flow.seconds
        is_due = self._waited * rate > 0.95
        if self._picture is None or (is_due and cv2.norm(picture, self._picture, cv2.NORM_INF) > _UNCHANGED):
            self._seen = self._carried = self._model(without_bars(picture, bars))
            self._picture, self._waited = picture, 0.0
        elif is_due:
            self._carried = self._seen  # the flow of mere noise would smear it in time
        else:
            self._carried = flow.carried(self._carried)
        return self._carried
