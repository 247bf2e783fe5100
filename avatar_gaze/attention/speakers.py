"""Which of several faces is speaking: the one whose mouth moves, and moves in time with the sound.

score = movement * (1 + 2 * correlation), each over the last seconds
"""

from dataclasses import replace
from math import exp, sqrt

from avatar_gaze.attention.bumps import bump
from avatar_gaze.percept import Percept

# All by taste.
_MEMORY = 1.2  # seconds
_HALF_MOVING = 1.0  # grey levels; a mouth that moves far more than this speaks no more surely
_TIMING = 2.0
_CLEAR_LEAD = 0.4  # of the best score over the next, at which the choice is sure
_NARROWEST = 0.025  # of the picture's width


class _Correlation:
    """Between a mouth's movement and a sound, with exponential forgetting."""

    def __init__(self) -> None:
        self.movement = self._sound = self._both = self._movement_spread = self._sound_spread = 0.0

    def step(self, movement: float, sound: float, share: float) -> float:
        movement, sound = movement - self.movement, sound - self._sound
        self.movement += share * movement
        self._sound += share * sound
        self._both += share * (movement * sound - self._both)
        self._movement_spread += share * (movement**2 - self._movement_spread)
        self._sound_spread += share * (sound**2 - self._sound_spread)
        return self._both / sqrt(self._movement_spread * self._sound_spread + 1e-9)


class Speakers:
    def __init__(self) -> None:
        self._faces: dict[int, tuple[_Correlation, _Correlation]] = {}
        self._time = self._speech = 0.0

    def forget(self) -> None:
        self._faces.clear()

    def favoured(self, percept: Percept, speech: float, advantage: float) -> Percept:
        """The percept with the speaker's face raised. `speech` is the loudness of the talk just now."""
        scores = sorted(zip(self._scores(percept, speech), percept.faces, strict=False), reverse=True)
        if len(scores) < 2 or scores[0][0] <= 0:
            return percept
        (best, (left, top, width, height)), (second, _) = scores[:2]
        sureness = min((best - second) / best / _CLEAR_LEAD, 1.0)
        spot = bump(percept.drive.shape, (left + width / 2, top + height / 2), max(0.3 * width, _NARROWEST))
        return replace(
            percept, drive=percept.drive + advantage * sureness * float(percept.drive.max()) * spot
        )

    def _scores(self, percept: Percept, speech: float) -> list[float]:
        share = 1 - exp(-max(percept.time - self._time, 0.0) / _MEMORY) if self._faces else 0.0
        # A mouth changes most as a syllable starts and ends, and more within a phrase than between two.
        swing = abs(speech - self._speech)
        self._time, self._speech = percept.time, speech
        self._faces = {
            face: self._faces.get(face) or (_Correlation(), _Correlation()) for face in percept.face_ids
        }
        scores = []
        for (with_speech, with_swing), change in zip(self._faces.values(), percept.mouths, strict=True):
            movement = change / (change + _HALF_MOVING)
            timing = max(with_speech.step(movement, speech, share), with_swing.step(movement, swing, share))
            scores.append(with_speech.movement * max(1 + _TIMING * timing, 0.0))
        return scores
