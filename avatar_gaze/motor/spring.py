"""The mass and spring behind smooth pursuit (2003, section 4.3)."""

import cmath
from dataclasses import dataclass
from functools import lru_cache


@dataclass(slots=True)
class Spring:
    """A unit mass: x'' = stiffness (anchor - x) - friction (x' - drift), solved exactly."""

    position: complex = 0j
    velocity: complex = 0j
    anchor: complex = 0j

    def step(self, seconds: float, stiffness: float, friction: float, drift: complex = 0j) -> None:
        """Advance, while the anchor itself moves at the velocity `drift`."""
        a, b, c, d = _propagator(seconds, stiffness, friction)
        offset, slip = self.position - self.anchor, self.velocity - drift
        self.anchor += drift * seconds
        self.position = self.anchor + a * offset + b * slip
        self.velocity = drift + c * offset + d * slip

    def hold(self, position: complex) -> None:
        self.position = self.anchor = position
        self.velocity = 0j


@lru_cache(maxsize=16)
def _propagator(seconds: float, stiffness: float, friction: float) -> tuple[float, float, float, float]:
    """The matrix that takes (offset, velocity) through one step."""
    # The two rates coincide at critical damping, where a hair's difference stands in for the limit.
    half_gap = cmath.sqrt(friction**2 / 4 - stiffness) or 1e-4
    slow, fast = -friction / 2 + half_gap, -friction / 2 - half_gap
    slow_decay, fast_decay = cmath.exp(slow * seconds), cmath.exp(fast * seconds)
    from_velocity = ((slow_decay - fast_decay) / (slow - fast)).real
    from_offset = ((slow * fast_decay - fast * slow_decay) / (slow - fast)).real
    return from_offset, from_velocity, -stiffness * from_velocity, from_offset - friction * from_velocity
