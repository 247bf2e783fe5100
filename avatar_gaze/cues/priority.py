"""Weighing the cues into one map.

things   = (movers + saliency) * freshness, scaled to a peak of 1, + faces
priority = centre(things) * (1 - boredom) * (1 + pull) + onsets
"""

import cv2
import numpy as np

from avatar_gaze.attention.bumps import Point, bump
from avatar_gaze.config import Config, CuesConfig, FacesConfig
from avatar_gaze.cues.centre import Centre
from avatar_gaze.cues.exploring import Exploring
from avatar_gaze.cues.novelty import Novelty
from avatar_gaze.cues.scene import Scene
from avatar_gaze.saliency.pyramid import Shape

_HALF_CHANGE = 3.0  # grey levels; far more change than this draws the gaze no more
_CODEC_NOISE = 0.4  # grey levels in a cell, by which a key frame redraws a still scene
_FAINTEST_MOVER = 0.03
_CROWD_TOLERANCE = 0.7  # in a crowd every place keeps changing, so that says less against it
_PULL_WIDTH = 0.08
_TINY = 1e-6


class Priority:
    """The map for one shot: make another after a cut."""

    def __init__(self, grid: Shape) -> None:
        self._grid = grid
        self.novelty, self.exploring, self.centre = Novelty(grid), Exploring(grid), Centre(grid)
        self.movers = np.zeros(grid, np.float32)

    def __call__(
        self,
        scene: Scene,
        saliency: np.ndarray,
        allowed: np.ndarray,
        focus: Point,
        seconds: float,
        config: Config,
    ) -> np.ndarray:
        """`allowed` is 0 where the picture is to be ignored, and 1 elsewhere."""
        cues, change = config.cues, scene.change * allowed
        self.novelty.step(change, scene.flow, seconds, cues)
        self.centre.step(_blurred(change, cues), scene.camera, seconds)
        things = self._things(change, saliency * allowed, cues) + self._faces(scene, config.faces) * allowed
        self.exploring.step(float(self.movers.max()), focus, seconds)

        priority = self.centre.weighted(things, config.centre)
        priority *= 1 - cues.exploring * self.exploring.boredom
        priority *= 1 + cues.pull * bump(self._grid, focus, _PULL_WIDTH)
        if (onset := float(self.novelty.onsets.max())) > 0.01:
            priority += cues.onsets * onset * _unit(_blurred(self.novelty.onsets, cues))
        return priority

    def _things(self, change: np.ndarray, saliency: np.ndarray, cues: CuesConfig) -> np.ndarray:
        excess = np.maximum(change - _CODEC_NOISE, 0)
        moving = excess / (excess + _HALF_CHANGE)
        merged = _blurred(moving, cues)
        scale = 1 / (merged.max() + _FAINTEST_MOVER)
        self.movers = scale * merged
        salient = saliency / (_blurred(saliency, cues).max() + _TINY)
        staleness = self.novelty.staleness * (1 - _CROWD_TOLERANCE * self.centre.crowding)
        return _unit(
            _blurred((cues.movers * scale * moving + cues.saliency * salient) * (1 - staleness), cues)
        )

    def _faces(self, scene: Scene, config: FacesConfig) -> np.ndarray:
        faces = np.zeros(self._grid, np.float32)
        for face in scene.faces:
            appeal = config.weight * face.confidence * (1 - config.talking * (1 - face.animation))
            np.maximum(faces, appeal * face.spot(self._grid), out=faces)
        return faces


def _blurred(values: np.ndarray, cues: CuesConfig) -> np.ndarray:
    sigma = cues.spread * max(values.shape)
    return cv2.GaussianBlur(values, (0, 0), sigma, borderType=cv2.BORDER_CONSTANT) if sigma else values


def _unit(values: np.ndarray) -> np.ndarray:
    return values / (values.max() + _TINY)
