"""Weighing the cues into one map.

    things   = (movers + saliency) * freshness, scaled to a peak of 1
    priority = ((things + faces) * centre prior + crowding * centre spot) * (1 - boredom) * pull + onsets

`crowding` is how much of the picture moves. People follow a lone mover anywhere, but in a crowd or a race they
keep to the middle, so both centre terms grow with it.
"""

from math import exp, tanh

import cv2
import numpy as np

from avatar_gaze.attention.bumps import Point, bump
from avatar_gaze.config import Config
from avatar_gaze.cues.exploring import Exploring
from avatar_gaze.cues.novelty import Novelty
from avatar_gaze.cues.scene import Scene
from avatar_gaze.saliency.pyramid import Shape

_HALF_CHANGE = 3.0  # grey levels; far more change than this draws the gaze no more
_FAINTEST_MOVER = 0.03
_CROWDED = 0.2  # the mean of the movers' map
_CROWDING_MEMORY, _PAN_MEMORY = 0.7, 0.5  # seconds
_BRISK_PAN = 0.2  # picture widths a second
_CENTRE_HEIGHT = 0.45  # heads are above the middle
_LONE_SHARE = 0.5  # of the centre prior's strength, with no crowd
_SPOT_WIDTH = 0.07
_PULL_WIDTH = 0.08
_TINY = 1e-6


class Priority:
    """The map for one shot: make another after a cut."""

    def __init__(self, grid: Shape) -> None:
        self._grid = grid
        self.novelty, self.exploring = Novelty(grid), Exploring(grid)
        self.movers = np.zeros(grid, np.float32)
        self._crowding = self._pan = 0.0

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
        movers = _blurred(change / (change + _HALF_CHANGE), cues.spread)
        self.movers = movers / (movers.max() + _FAINTEST_MOVER)
        self.exploring.step(float(self.movers.max()), focus, seconds)
        crowding = min(float(self.movers.mean()) / _CROWDED, 1.0)
        self._crowding = crowding + (self._crowding - crowding) * exp(-seconds / _CROWDING_MEMORY)
        self._pan = scene.pan + (self._pan - scene.pan) * exp(-seconds / _PAN_MEMORY)

        things = self._things(change, saliency * allowed, config) + self._faces(scene, config) * allowed
        priority = self._centred(things, config)
        priority *= 1 - cues.exploring * self.exploring.boredom
        priority *= 1 + cues.pull * bump(self._grid, focus, _PULL_WIDTH)
        if self.novelty.onsets.max() > 0.01:
            priority += (
                cues.onsets * self.novelty.onsets.max() * _unit(_blurred(self.novelty.onsets, cues.spread))
            )
        return priority

    def _things(self, change: np.ndarray, saliency: np.ndarray, config: Config) -> np.ndarray:
        cues = config.cues
        moving = change / (change + _HALF_CHANGE)
        moving *= cues.movers / (_blurred(moving, cues.spread).max() + _FAINTEST_MOVER)
        still = saliency * (cues.saliency / (_blurred(saliency, cues.spread).max() + _TINY))
        return _unit(_blurred((moving + still) * self.novelty.freshness, cues.spread))

    def _faces(self, scene: Scene, config: Config) -> np.ndarray:
        faces, talking = np.zeros(self._grid, np.float32), config.faces.talking
        for face in scene.faces:
            appeal = config.faces.weight * face.confidence * (1 - talking + talking * face.animation)
            np.maximum(faces, appeal * face.spot(self._grid), out=faces)
        return faces

    def _centred(self, things: np.ndarray, config: Config) -> np.ndarray:
        centre = config.centre
        middle = 0.5 + centre.lead * tanh(self._pan / _BRISK_PAN), _CENTRE_HEIGHT
        strength = centre.prior * (_LONE_SHARE + (1 - _LONE_SHARE) * self._crowding)
        prior = (
            1 - strength + strength * bump(self._grid, middle, centre.width, self._grid[0] / self._grid[1])
        )
        return things * prior + centre.crowd * self._crowding**2 * bump(self._grid, middle, _SPOT_WIDTH)


def _blurred(values: np.ndarray, widths: float) -> np.ndarray:
    sigma = widths * values.shape[1]
    return cv2.GaussianBlur(values, (0, 0), sigma, borderType=cv2.BORDER_CONSTANT) if sigma else values


def _unit(values: np.ndarray) -> np.ndarray:
    return values / (values.max() + _TINY)
