"""Covert attention over time: what was seen, and what the host asks for, competing in one network."""

from dataclasses import dataclass
from math import inf
from random import Random

import numpy as np

from avatar_gaze.attention.bumps import bump
from avatar_gaze.attention.network import AttentionNetwork, Point
from avatar_gaze.config import Config
from avatar_gaze.percept import Percept

CENTRE = (0.5, 0.5)

_GRID_WITHOUT_PICTURE = (30, 40)
_REQUEST_WIDTH = 0.04  # of the picture's width
_REST_AFTER = 1.5  # seconds with nothing to see
_REST_RENEWAL = 0.05
_EYE_CONTACT_TIME = (0.8, 1.6)


@dataclass(frozen=True)
class Request:
    point: Point
    strength: float
    until: float


class Focus:
    def __init__(self, seed: int, config: Config) -> None:
        self._random = Random(f"eye contact {seed}")
        self._network = AttentionNetwork(_GRID_WITHOUT_PICTURE, config.attention)
        self._request: Request | None = None
        self._input_is_stale = False
        self._rest_at = _REST_AFTER
        self._next_contact = self._random.uniform(0.3, 1.0)  # in mean intervals
        self.percept: Percept | None = None
        self.point = CENTRE

    @property
    def is_commanded(self) -> bool:
        return self._request is not None

    def see(self, percept: Percept | None) -> None:
        self.percept, self._input_is_stale = percept, True

    def request(self, request: Request | None) -> None:
        self._request, self._input_is_stale = request, True

    def suppress(self) -> None:
        self._network.suppress()

    def step(self, time: float, seconds: float, may_shift: bool, config: Config) -> bool:
        """Advance to `time`, and say whether attention shifted, if only onto the same `point`."""
        self._update_requests(time, seconds, config)
        if self._input_is_stale or self._network.config is not config.attention:
            self._feed(config)
        winner = self._network.step(seconds * config.saccade.reaction_speed, may_shift)
        if not self._network.is_blank:
            self._rest_at = time + _REST_AFTER
        elif time >= self._rest_at:
            winner, self._rest_at = CENTRE, time + _REST_RENEWAL
        if winner is None:
            return False
        self.point = self._exact(winner)
        return True

    def _update_requests(self, time: float, seconds: float, config: Config) -> None:
        if time >= (self._request.until if self._request else inf):
            self.request(None)
        self._next_contact -= seconds * config.life.eye_contact / 60
        if self._next_contact <= 0 and self._request is None:
            self._next_contact = self._random.uniform(0.5, 1.5)
            self.request(Request(CENTRE, 1.0, time + self._random.uniform(*_EYE_CONTACT_TIME)))

    def _feed(self, config: Config) -> None:
        self._input_is_stale = False
        blank = np.zeros(self._network.shape, np.float32)
        drive, relevance = (self.percept.drive, self.percept.relevance) if self.percept else (blank, blank)
        if drive.shape != self._network.shape:
            self._network = AttentionNetwork(drive.shape, config.attention)
        self._network.config = config.attention
        if self._request is None:
            self._network.set_input(drive, relevance)
            return
        guidance, strength = drive * relevance, self._request.strength
        wanted = bump(drive.shape, self._request.point, _REQUEST_WIDTH)
        self._network.set_input((1 - strength) * guidance / (guidance.max() or 1) + strength * wanted)

    def _exact(self, winner: Point) -> Point:
        """A request that wins is looked at exactly, not at the nearest cell."""
        if self._request is None:
            return winner
        cells = np.abs(np.subtract(winner, self._request.point)) * self._network.shape[::-1]
        return self._request.point if cells.max() <= 1 else winner
