"""What one spectrum sounds like: which of the five vowels, and whether it is a voice at all.

A small network decides. `python -m tools.timbre` fits it, to voices and noises that it makes up itself.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from avatar_gaze.sound.spectra import BIN, VOICE_BINS

WEIGHTS = Path(__file__).with_name("timbre.npz")

_HERTZ = BIN * np.arange(VOICE_BINS)
_DEPTH = 1e-6  # of the strongest bin; what is fainter is taken as this
_PERIODS = np.geomspace(1 / 700, 1 / 55, 192)  # seconds: the pitches of voices, and a little beyond
_PITCH_RANGES = 16


def classify(power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For spectra of (steps, `VOICE_BINS`): the vowels' shares, (steps, 5), and the chance of a voice."""
    return chances(activations(features(power), _weights())[-1])


def features(power: np.ndarray) -> np.ndarray:
    """The envelope, which tells vowels apart, and how evenly the peaks are spaced, which tells a voice.

    Spacing is measured twice: by autocorrelation, which the strongest peaks decide, and by the cepstrum, in
    which all count alike. Nothing depends on the sound's loudness.
    """
    relative = power / (power.max(axis=1, keepdims=True) + 1e-20) + _DEPTH
    magnitude, logarithm = np.sqrt(relative), np.log(relative)
    bands, correlating, cepstral = _transforms()
    periodicity = np.concatenate(
        [magnitude @ correlating / magnitude.sum(axis=1, keepdims=True), logarithm @ cepstral], axis=1
    )
    peaks = periodicity.reshape(len(power), 2 * _PITCH_RANGES, -1).max(axis=2)
    return np.concatenate([np.log(relative @ bands), peaks], axis=1)


def activations(inputs: np.ndarray, layers: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The inputs, then each layer's output. A layer's last row is its bias."""
    outputs = [inputs]
    for layer in layers:
        summed = outputs[-1] @ layer[:-1] + layer[-1]
        outputs.append(summed if layer is layers[-1] else np.maximum(summed, 0))
    return outputs


def chances(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A softmax of the first five scores, and a logistic of the sixth."""
    odds = np.exp(np.minimum(np.maximum(scores, -40), 40))
    return odds[:, :5] / odds[:, :5].sum(axis=1, keepdims=True), odds[:, 5] / (1 + odds[:, 5])


@cache
def _weights() -> list[np.ndarray]:
    with np.load(WEIGHTS) as file:
        return [file[name].astype(np.float32) for name in file.files]


@cache
def _transforms() -> tuple[np.ndarray, ...]:
    """From bins to 32 triangular mel bands, and twice from bins to periods."""
    mels = np.log1p(_HERTZ / 700)
    centres, width = np.linspace(mels[4], mels[-8], 32, retstep=True)
    bands = np.maximum(1 - np.abs(mels[:, None] - centres) / width, 0)
    waves = np.cos(2 * np.pi * np.outer(_HERTZ, _PERIODS))
    fading = np.cos(np.pi / 2 * _HERTZ / _HERTZ[-1])[:, None] ** 2  # a pitch's glide blurs high harmonics
    cepstral = fading * (waves - (waves * fading).sum(axis=0) / fading.sum())
    return tuple(matrix.astype(np.float32) for matrix in (bands, waves * fading, cepstral / fading.sum()))
