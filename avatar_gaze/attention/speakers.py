"""Which of several faces is speaking: the one whose lips move while there is speech, and in time with it.

score = movement during speech * (1 + a bonus for a correlation above chance)
"""

from collections import deque
from dataclasses import replace
from math import exp

import numpy as np

from avatar_gaze.attention.bumps import bump
from avatar_gaze.common.ramp import ramp
from avatar_gaze.percept import Percept

_CHANCE, _IN_TIME = 0.35, 0.6  # correlations: with the sound put seconds out of step, 9 in 10 are lower
# The rest are by taste.
_TIMING_MEMORY, _MOVEMENT_MEMORY, _PHRASE_FADING = 2.0, 0.6, 0.2  # seconds
_TIMING_BONUS = 3.0
_OUT_OF_STEP = 2  # frames by which the sound may be early or late
_HALF_MOVING = 2.0  # grey levels; lips that change far more than this speak no more surely
_STILL = 0.03  # so little movement is noise
_DOUBTFUL_LEAD, _CLEAR_LEAD = 0.2, 0.5  # of the best score over the next
_NARROWEST = 0.04  # of the picture's width


class _Mouth:
    """Running means and correlations, with exponential forgetting."""

    def __init__(self, sounds: np.ndarray) -> None:
        self._recent: deque[float] = deque(maxlen=_OUT_OF_STEP + 1)
        self._voiced = self._known = self._mean = self._variance = 0.0
        self._sound_means, self._sound_variances, self._covariances = np.zeros((3, *sounds.shape))

    def score(self, change: float, sounds: np.ndarray, seconds: float) -> float:
        self._recent.append(movement := change / (change + _HALF_MOVING))
        voiced = movement * float(sounds[0, -1])
        self._voiced += (1 - exp(-seconds / _MOVEMENT_MEMORY)) * (voiced - self._voiced)
        timing = self._correlation(sounds, 1 - exp(-seconds / _TIMING_MEMORY))
        return self._voiced * (1 + _TIMING_BONUS * ramp(timing, _CHANCE, _IN_TIME))

    def _correlation(self, sounds: np.ndarray, share: float) -> float:
        """The best with any measure of the sound, discounted while the face is new."""
        self._known += share * (1 - self._known)
        share /= self._known
        movement, sounds = self._recent[0] - self._mean, sounds - self._sound_means
        self._mean += share * movement
        self._sound_means += share * sounds
        self._variance = (1 - share) * (self._variance + share * movement**2)
        self._sound_variances = (1 - share) * (self._sound_variances + share * sounds**2)
        self._covariances = (1 - share) * (self._covariances + share * movement * sounds)
        spreads = np.sqrt((self._variance + _STILL**2) * (self._sound_variances + _STILL**2))
        return min(1.5 * self._known, 1.0) * float((self._covariances / spreads).max())


class Speakers:
    def __init__(self) -> None:
        self._mouths: dict[int, _Mouth] = {}
        self._sounds = np.zeros((2 * _OUT_OF_STEP + 1, 4))  # the newest frame's first
        self._time = 0.0

    def forget(self) -> None:
        self._mouths.clear()

    def favoured(self, percept: Percept, speech: float, advantage: float) -> Percept:
        """The percept with the speaker's face raised. `speech` is the loudness of the talk just now."""
        seconds, self._time = max(percept.time - self._time, 1e-3), percept.time
        self._listen(speech, seconds)
        if len(percept.mouths) < 2:
            return percept
        scores = zip(self._scores(percept, seconds), percept.faces, strict=True)
        (second, _), (best, (left, top, width, height)) = sorted(scores)[-2:]
        if not (sureness := ramp((best - second) / (best + _STILL), _DOUBTFUL_LEAD, _CLEAR_LEAD)):
            return percept
        spot = bump(percept.drive.shape, (left + width / 2, top + height / 2), max(width / 2, _NARROWEST))
        return replace(percept, drive=percept.drive * (1 + advantage * sureness * spot))

    def _listen(self, speech: float, seconds: float) -> None:
        """A mouth may move with a syllable's loudness, as that changes, or with the whole phrase.

        Loudness is in decibels, and its cube is close to the amplitude.
        """
        before, *_, phrase = self._sounds[0].tolist()
        self._sounds[1:] = self._sounds[:-1]
        phrase = 1.0 if speech else phrase * exp(-seconds / _PHRASE_FADING)
        self._sounds[0] = speech, abs(speech - before), abs(speech**3 - before**3), phrase

    def _scores(self, percept: Percept, seconds: float) -> list[float]:
        self._mouths = {face: self._mouths.get(face) or _Mouth(self._sounds) for face in percept.face_ids}
        changes = zip(self._mouths.values(), percept.mouths, strict=True)
        return [mouth.score(change, self._sounds, seconds) for mouth, change in changes]
