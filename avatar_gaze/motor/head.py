"""The head: its share of each saccade, and its slow following in between."""

from math import exp

from avatar_gaze.config import Config
from avatar_gaze.motor.saccades import Move, head_peak_speed, head_share
from avatar_gaze.motor.spring import Spring


class Head:
    """Moves add up, so a shift that comes before the last has ended bends the path without a jolt."""

    def __init__(self) -> None:
        self._moves: list[Move] = []
        self._finished = 0j
        self._follower = Spring()

    @property
    def is_turning(self) -> bool:
        return bool(self._moves)

    @property
    def _destination(self) -> complex:
        return self._finished + sum(move.shift for move in self._moves) + self._follower.anchor

    def direction(self, time: float) -> complex:
        """At full `head.amount`."""
        return self._finished + sum(move.covered(time) for move in self._moves) + self._follower.position

    def join(self, gaze: complex, shift: complex, time: float, config: Config) -> Move:
        """Start the head's part of a saccade that moves `gaze` by `shift`."""
        self._follower.anchor = self._follower.position
        eye, continuous = gaze - self._destination, config.head.continuous_share
        share = complex(
            head_share(shift.real, eye.real, continuous), head_share(shift.imag, eye.imag, continuous)
        )
        move = Move.at_speed(share, time + config.head.delay, head_peak_speed(abs(share), config.head))
        if share:
            self._moves.append(move)
        return move

    def step(self, time: float, seconds: float, gaze: complex, pursued: complex, config: Config) -> None:
        """Follow the shift just `pursued` by the eyes, and turn toward the `gaze` to recentre them."""
        self._finished += sum(move.shift for move in self._moves if move.end <= time)
        self._moves = [move for move in self._moves if move.end > time]
        self._follower.anchor += pursued * config.head.pursuit_share
        self._follower.anchor += (gaze - self._destination) * (1 - exp(-seconds * config.head.recentring))
        self._follower.step(seconds, config.head.stiffness, config.head.friction)
