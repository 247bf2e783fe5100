"""What one spectrum sounds like: which of the five vowels, and whether it is a voice at all."""

import numpy as np

from avatar_gaze.sound.spectra import BIN, VOICE_BINS


def classify(power: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For spectra of (steps, `VOICE_BINS`): the vowels' shares, (steps, 5), and the chance of a voice."""
    edges = [round(hertz / BIN) for hertz in (200, 550, 1300, 1900)]
    low, middle, _, high = np.add.reduceat(power, edges, axis=1).T + 1e-14
    shares = np.stack([middle, 10 * high, low / 10, 0 * low, 0 * low], axis=1)
    lags = np.arange(13, 110) / 8000
    correlation = power[:, 4:] @ np.cos(2 * np.pi * BIN * np.outer(np.arange(4, VOICE_BINS), lags))
    periodicity = (correlation / np.exp(-((lags / 0.0155) ** 2))).max(axis=1) / (power.sum(axis=1) + 1e-14)
    return shares / shares.sum(axis=1, keepdims=True), (periodicity > 0.7).astype(float)
