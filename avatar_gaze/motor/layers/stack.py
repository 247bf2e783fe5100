"""All the layers, stepped together."""

from random import Random

from avatar_gaze.config import Config
from avatar_gaze.motor.layers.address import Address
from avatar_gaze.motor.layers.base import BEAT_RATE, Layer, Moment, Offsets
from avatar_gaze.motor.layers.breath import Breath
from avatar_gaze.motor.layers.brows import Brows
from avatar_gaze.motor.layers.chest import Chest
from avatar_gaze.motor.layers.flinch import Flinch
from avatar_gaze.motor.layers.gestures import Gestures
from avatar_gaze.motor.layers.mouth import Mouth
from avatar_gaze.motor.layers.partial_blinks import PartialBlinks
from avatar_gaze.motor.layers.settling import Settling
from avatar_gaze.motor.layers.speech_nods import SpeechNods


class Stack:
    """Each layer draws its own random numbers, so switching one on leaves the others as they were."""

    def __init__(self, seed: int) -> None:
        self.gestures = Gestures()
        self._layers: tuple[Layer, ...] = (
            Breath(Random(f"breath {seed}")),
            Chest(),
            Address(),
            Settling(Random(f"settling {seed}")),
            Brows(Random(f"brows {seed}")),
            PartialBlinks(Random(f"partial blinks {seed}")),
            Mouth(),
            SpeechNods(Random(f"speech nods {seed}")),
            Flinch(),
            self.gestures,
        )
        self._before = self._after = Offsets()
        self._time = 0.0

    def step(self, moment: Moment, config: Config) -> None:
        offsets = Offsets()
        for layer in self._layers:
            layer.step(moment, offsets, config)
        self._before, self._after, self._time = self._after, offsets, moment.time

    def at(self, time: float) -> Offsets:
        """The offsets at a time within the last beat."""
        return self._before.toward(self._after, 1 - (self._time - time) * BEAT_RATE)
