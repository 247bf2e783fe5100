"""What the engine saw in one frame."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from avatar_gaze.config.parameters import Region


@dataclass(frozen=True)
class Percept:
    """Maps are float32, of any scale, and cover the whole picture."""

    time: float
    width: int
    height: int
    saliency: np.ndarray  # bottom-up, from the feature maps alone
    channels: dict[str, np.ndarray]
    drive: np.ndarray  # saliency with faces, movers and onsets: the input of the leaky integrators
    relevance: np.ndarray  # the filter between them and winner-take-all
    foveated: Callable[[], np.ndarray]  # makes the RGB picture that the saliency model worked on
    faces: tuple[Region, ...] = ()
    surprise: float = 0.0  # 1 at a sudden onset
    interest: float = 0.0  # near 1 while something happens; falls to 0 in a still scene
    mouths: tuple[float, ...] = ()  # each face's lip movement in grey levels; only while talk is heard
    face_ids: tuple[int, ...] = ()  # for each face, a number that stays while it is followed
    prior: np.ndarray | None = None  # where the learned prior expects people to look, if it is on

    @property
    def guidance(self) -> np.ndarray:
        """The attention guidance map, whose peak draws the gaze."""
        return self.drive * self.relevance
