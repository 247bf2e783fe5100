"""Which of several faces is speaking: the one whose mouth moves in time with the sound.

Mere movement is the picture's business (`faces.talking`). Here only timing counts, so where the sound says
nothing clear, nothing changes.
"""

from collections import deque
from dataclasses import replace
from math import exp

import numpy as np

from avatar_gaze.attention.bumps import bump
from avatar_gaze.percept import Percept

# All by taste.
_MEMORY = 2.0  # seconds
_PHRASE_FADING = 0.2
_OUT_OF_STEP = 2  # frames by which the sound may be early or late
_HALF_MOVING = 1.0  # grey levels; a mouth that changes far more than this speaks no more surely
_STILL = 0.03**2  # a variance so small is noise, whatever it is in time with
_DOUBTFUL_LEAD, _CLEAR_LEAD = 0.1, 0.3  # of the best correlation over the next
_NARROWEST = 0.04  # of the picture's width


class _Mouth:
    """Its movement's correlations with several measures of the sound, with exponential forgetting."""

    def __init__(self, sounds: np.ndarray) -> None:
        self._recent: deque[float] = deque(maxlen=_OUT_OF_STEP + 1)
        self._known = self._mean = self._variance = 0.0
        self._sound_means, self._sound_variances, self._covariances = np.zeros((3, *sounds.shape))

    def timing(self, change: float, sounds: np.ndarray, share: float) -> float:
        """The best of them, discounted while the face is new."""
        self._recent.append(change / (change + _HALF_MOVING))
        self._known += share * (1 - self._known)
        share /= self._known
        movement, sounds = self._recent[0] - self._mean, sounds - self._sound_means
        self._mean += share * movement
        self._sound_means += share * sounds
        self._variance = (1 - share) * (self._variance + share * movement**2)
        self._sound_variances = (1 - share) * (self._sound_variances + share * sounds**2)
        self._covariances = (1 - share) * (self._covariances + share * movement * sounds)
        spreads = np.sqrt((self._variance + _STILL) * (self._sound_variances + _STILL))
        return min(2 * self._known, 1.0) * max(float((self._covariances / spreads).max()), 0.0)


class Speakers:
    def __init__(self) -> None:
        self._mouths: dict[int, _Mouth] = {}
        self._sounds = np.zeros((2 * _OUT_OF_STEP + 1, 3))  # the newest frame's first
        self._time = 0.0

    def forget(self) -> None:
        self._mouths.clear()

    def favoured(self, percept: Percept, speech: float, advantage: float) -> Percept:
        """The percept with the speaker's face raised. `speech` is the loudness of the talk just now."""
        seconds, self._time = max(percept.time - self._time, 1e-3), percept.time
        self._listen(speech, seconds)
        if len(percept.face_ids) < 2:
            return percept
        timings = self._timings(percept, 1 - exp(-seconds / _MEMORY))
        (second, _), (best, (left, top, width, height)) = sorted(zip(timings, percept.faces, strict=True))[
            -2:
        ]
        sureness = min((best - second - _DOUBTFUL_LEAD) / (_CLEAR_LEAD - _DOUBTFUL_LEAD), 1.0)
        if sureness <= 0:
            return percept
        spot = bump(percept.drive.shape, (left + width / 2, top + height / 2), max(width / 2, _NARROWEST))
        return replace(percept, drive=percept.drive * (1 + advantage * sureness * spot))

    def _listen(self, speech: float, seconds: float) -> None:
        """A mouth may move with a syllable's loudness, with its start and end, or with the whole phrase."""
        before, _, phrase = self._sounds[0].tolist()
        self._sounds[1:] = self._sounds[:-1]
        phrase = 1.0 if speech else phrase * exp(-seconds / _PHRASE_FADING)
        self._sounds[0] = speech, abs(speech - before), phrase

    def _timings(self, percept: Percept, share: float) -> list[float]:
        self._mouths = {face: self._mouths.get(face) or _Mouth(self._sounds) for face in percept.face_ids}
        changes = zip(self._mouths.values(), percept.mouths, strict=True)
        return [mouth.timing(change, self._sounds, share) for mouth, change in changes]
