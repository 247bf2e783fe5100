"""The engine's directions, made safe to give from any thread while it runs."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from avatar_gaze.live.sampler import Sampler


class Directable:
    """Each method is `GazeEngine`'s of the same name, acting at this instant. Times are the poses' own."""

    def __init__(self, sampler: Sampler) -> None:
        self._sampler = sampler
        self._has_spoken = self._has_heard = False

    def look_at(self, x: float, y: float, strength: float = 1.0, duration: float = 1.0) -> None:
        with self._sampler.engine() as engine:
            engine.look_at(x, y, strength, duration)

    def speak(self, samples: ArrayLike, rate: float, time: float | None = None) -> None:
        with self._sampler.engine() as engine:
            engine.speak(samples, rate, time)
            self._has_spoken = True

    def stop_speaking(self) -> None:
        with self._sampler.engine() as engine:
            engine.stop_speaking()

    def hear(self, samples: ArrayLike, rate: float, time: float | None = None) -> None:
        with self._sampler.engine() as engine:
            engine.hear(samples, rate, time)
            self._has_heard = True

    def set_mode(self, mode: str) -> None:
        with self._sampler.engine() as engine:
            engine.set_mode(mode)

    def nod(self, strength: float = 1.0) -> None:
        with self._sampler.engine() as engine:
            engine.nod(strength)

    def shake(self, strength: float = 1.0) -> None:
        with self._sampler.engine() as engine:
            engine.shake(strength)

    def set_pointer(self, point: tuple[float, float] | None) -> None:
        with self._sampler.engine() as engine:
            engine.set_pointer(point)

    def update_settings(self, values: Mapping[str, Any]) -> None:
        with self._sampler.engine() as engine:
            engine.update_settings(values)

    @property
    def mode(self) -> str:
        with self._sampler.engine(exact=False) as engine:
            return engine.mode

    @property
    def sound_levels(self) -> tuple[float, float]:
        with self._sampler.engine(exact=False) as engine:
            return engine.sound_levels
