"""Cutting sound, however it arrives, into one power spectrum every 10 ms."""

import math
from functools import lru_cache

import numpy as np

STEP = 0.01  # seconds between spectra
WINDOW = 0.04  # seconds in each: nearly three periods of the lowest voice
BIN = 1 / WINDOW  # Hz
VOICE_BINS = 161  # up to 4 kHz: all that a telephone keeps, and all that tells vowels apart

_METER_RANGE = 60.0  # dB


class Spectra:
    """Keeps the unfinished window from one call to the next."""

    def __init__(self) -> None:
        self.restart()

    def restart(self) -> None:
        """Take the next samples as coming after silence."""
        self._rate = 0.0
        self._tail = np.zeros((1, 0), np.float32)
        self._fed = self._steps = 0

    def feed(self, frames: np.ndarray, rate: float) -> tuple[list[float], np.ndarray]:
        """For each step that ends in `frames`: its end, in seconds from their start, and its spectrum.

        The spectra are (steps, channels, at least `VOICE_BINS`). A channel's bins sum to its mean square.
        """
        taper = _taper(rate)
        if rate != self._rate:
            self.restart()
            self._rate, self._tail = rate, np.zeros((1, len(taper)), np.float32)
        sound = np.empty((frames.shape[1], len(taper) + len(frames)), np.float32)
        sound[:, : len(taper)] = self._tail[: len(sound)]
        sound[:, len(taper) :] = frames.T
        ends = []
        while (end := round((self._steps + 1) * STEP * rate) - self._fed) <= len(frames):
            ends.append(end)
            self._steps += 1
        self._fed += len(frames)
        self._tail = sound[:, len(frames) :].copy()
        windows = np.empty((len(ends), len(sound), len(taper)), np.float32)
        for window, end in zip(windows, ends, strict=True):
            np.multiply(sound[:, end : end + len(taper)], taper, out=window)
        return [end / rate for end in ends], _power(windows)


def power_spectra(windows: np.ndarray, rate: float) -> np.ndarray:
    """The spectra of stretches that are each `WINDOW` long."""
    return _power(windows * _taper(rate))


def decibels(power: float) -> float:
    """Against full scale."""
    return 10 * math.log10(power + 1e-14)


def meter(power: float) -> float:
    """0 at -60 dB, and 1 at full scale."""
    return ramp(decibels(power), -_METER_RANGE, 0.0)


def ramp(value: float, low: float, high: float) -> float:
    """0 up to `low`, rising to 1 at `high`."""
    return 0.0 if value <= low else 1.0 if value >= high else (value - low) / (high - low)


def _power(tapered: np.ndarray) -> np.ndarray:
    power = np.abs(np.fft.rfft(tapered)) ** 2
    power[..., :2] = 0  # a microphone's offset from zero is no sound
    if (missing := VOICE_BINS - power.shape[-1]) > 0:
        return np.concatenate([power, np.zeros((*power.shape[:-1], missing), power.dtype)], axis=-1)
    return power


@lru_cache(maxsize=4)
def _taper(rate: float) -> np.ndarray:
    length = round(WINDOW * rate)
    hann = np.hanning(length + 1)[:-1]
    return (hann * math.sqrt(2 / (length * (hann**2).sum()))).astype(np.float32)
