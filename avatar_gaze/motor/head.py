"""The head: its share of each saccade, and its slow following in between."""

from math import exp

from avatar_gaze.config import Config
from avatar_gaze.motor.saccades import Move, head_peak_speed, head_share
from avatar_gaze.motor.spring import Spring


class Head:
    """Moves add up, so a shift that comes before the last has ended bends the path without a jolt."""

    def __init__(self) -> None:
        self._moves: list[Move] = []
        self._finished = self._planned = 0j  # the sums of the moves that have ended, and of the others
        self._follower = Spring()

    @property
    def is_turning(self) -> bool:
        return bool(self._moves)

    @property
    def _destination(self) -> complex:
        return self._finished + self._planned + self._follower.anchor

    def direction(self, time: float) -> complex:
        """At full `head.amount`."""
        covered = 0j
        for move in self._moves:
            covered += move.covered(time)
        return self._finished + covered + self._follower.position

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
            self._planned += share
        return move

    def step(self, time: float, seconds: float, gaze: complex, pursued: complex, config: Config) -> None:
        """Follow the shift just `pursued` by the eyes, and turn toward the `gaze` to recentre them."""
        for move in self._moves:
            if move.end <= time:
                self._retire(time)
                break
        follower, head = self._follower, config.head
        follower.anchor += pursued * head.pursuit_share
        follower.anchor += (gaze - self._destination) * (1 - exp(-seconds * head.recentring))
        follower.step(seconds, head.stiffness, head.friction)

    def _retire(self, time: float) -> None:
        self._finished += sum(move.shift for move in self._moves if move.end <= time)
        self._moves = [move for move in self._moves if move.end > time]
        self._planned = sum(move.shift for move in self._moves)
