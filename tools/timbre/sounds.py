"""Made-up sounds, each one analysis window long: a batch of voices, or of things that are not voices."""

from collections.abc import Callable

import numpy as np

from avatar_gaze.sound.spectra import WINDOW

RATE = 8000
BATCH = 100

Response = Callable[[np.ndarray], np.ndarray]
"""From frequencies, (BATCH or 1, n), to gains in dB, (BATCH, n)."""

# Round figures for a man's first three formants in Hz, and the shares of aa, ih, ou, ee and oh that they get.
VOWELS = {
    "father": ((720, 1100, 2500), (1, 0, 0, 0, 0)),
    "Spanish a": ((760, 1300, 2500), (1, 0, 0, 0, 0)),
    "cup": ((640, 1200, 2450), (1, 0, 0, 0, 0)),
    "cat": ((700, 1650, 2450), (0.7, 0, 0, 0.3, 0)),
    "see": ((270, 2280, 3000), (0, 1, 0, 0, 0)),
    "happy": ((320, 2150, 2800), (0, 1, 0, 0, 0)),
    "sit": ((400, 1950, 2600), (0, 0.7, 0, 0.3, 0)),
    "Spanish u": ((300, 750, 2300), (0, 0, 1, 0, 0)),
    "boot": ((320, 1050, 2250), (0, 0, 1, 0, 0)),
    "fronted boot": ((310, 1450, 2200), (0, 0, 1, 0, 0)),
    "British boot": ((340, 1650, 2250), (0, 0, 1, 0, 0)),
    "open boot": ((380, 1350, 2200), (0, 0, 1, 0, 0)),
    "book": ((430, 1100, 2300), (0, 0, 0.7, 0, 0.3)),
    "bed": ((550, 1800, 2500), (0, 0, 0, 1, 0)),
    "Spanish e": ((460, 1950, 2600), (0, 0.1, 0, 0.9, 0)),
    "the": ((500, 1450, 2450), (0.3, 0, 0.1, 0.5, 0.1)),
    "Spanish o": ((470, 850, 2450), (0, 0, 0, 0, 1)),
    "law": ((540, 830, 2500), (0.1, 0, 0, 0, 0.9)),
}

_TIME = (np.arange(round(WINDOW * RATE)) / RATE - WINDOW / 2).astype(np.float32)
_NOISE_LENGTH = 1024


class Sounds:
    def __init__(self, seed: int) -> None:
        self._random = np.random.default_rng(seed)

    def voices(self) -> tuple[np.ndarray, np.ndarray]:
        """Vowels from a source and a filter, and their shares. Higher voices have shorter throats."""
        usual_pitch = np.exp(self._random.uniform(np.log(68), np.log(480)))
        pitch = usual_pitch * self._spread(0.06)
        size = np.interp(pitch, (100, 210, 330), (1.0, 1.15, 1.24)) * self._spread(0.055)
        table, shares = map(np.array, zip(*VOWELS.values(), strict=True))
        chosen = self._random.integers(len(table), size=BATCH)
        formants = [table[chosen, k, None] * self._spread(s) for k, s in enumerate((0.07, 0.05, 0.05))]
        formants += [hertz * self._spread(0.05) for hertz in (3500, 4500, 5500, 6500, 7500)]
        throat = self._throat([formant * size for formant in formants])
        breath = self._noise(lambda hertz: throat(hertz) + 5 * np.log2(hertz / 500))
        voice = self._harmonics(pitch, throat, glide=2.0) + self._gain(-40, -6) * breath
        return self._in_a_room(voice), shares[chosen]

    def buzzes(self) -> np.ndarray:
        """Voices with no vowel in them, as a hum through closed lips or a toy robot's."""
        pitch = np.exp(self._random.uniform(np.log(80), np.log(350))) * self._spread(0.06)
        return self._in_a_room(self._harmonics(pitch, self._colouring(-12, -2), glide=1.0))

    def noises(self) -> np.ndarray:
        """Hiss, rumble, fans and bangs: any slope or band, and in half of them a resonance or two."""
        slope, corner = self._pitches(4, 400) * self._some(0.6), self._pitches(100, 3500)
        floor = corner * self._between(0, 0.7) * self._some(0.3)
        bumps = [
            self._bump(self._pitches(100, 3500), self._between(0, 25) * self._some(0.3)) for _ in range(2)
        ]
        colouring = self._colouring(-8, 4)

        def response(hertz: np.ndarray) -> np.ndarray:
            cut = slope * np.log2(np.maximum(np.maximum(hertz / corner, floor / hertz), 1))
            return colouring(hertz) - cut + sum(bump(hertz) for bump in bumps)

        return self._in_a_room(self._noise(response))

    def tones(self) -> np.ndarray:
        """Beeps, whines and the thud of a drum."""
        turns = self._pitches(40, 3800) * _TIME + self._between(0, 1)
        return self._in_a_room(np.sqrt(2) * np.sin(2 * np.pi * turns), noise=(-80, -3))

    def hums(self) -> np.ndarray:
        """The mains, or a transformer: twice that pitch, which is a voice's, but with few harmonics."""
        is_doubled, colouring = self._some(0.5), self._colouring(-15, 0)
        pitch = np.where(self._some(0.5), 50.0, 60.0) * (1 + is_doubled)
        highest = pitch * np.where(is_doubled, self._between(2, 5), self._pitches(2, 100))
        hum = self._harmonics(pitch, lambda hertz: colouring(hertz) - 200 * (hertz > highest), glide=0.0)
        return self._in_a_room(hum, noise=(-70, -3))

    def chords(self) -> np.ndarray:
        root, colouring = np.exp(self._random.uniform(np.log(100), np.log(500))), self._colouring(-30, -4)
        semitones = [0, self._random.choice([3, 4, 5]), self._random.choice([7, 8, 9, 10])]
        pitches = root * self._spread(0.05) * 2 ** (np.array(semitones) / 12)
        notes = [self._gain(-9, -2) * self._harmonics(pitches[:, [k]], colouring, 0.0) for k in range(3)]
        return self._in_a_room(np.sum(notes, axis=0))

    def _throat(self, formants: list[np.ndarray]) -> Response:
        """Resonators in a row. Each formant's height varies too, as it does between synthesisers."""
        widths = [(50 + 0.03 * formant) * self._spread(0.4) for formant in formants]
        bumps = [self._bump(formant, self._random.normal(0, 4, (BATCH, 1))) for formant in formants[:4]]
        colouring = self._colouring(-11, -2)

        def response(hertz: np.ndarray) -> np.ndarray:
            gain = colouring(hertz) + sum(bump(hertz) for bump in bumps)
            for formant, width in zip(formants, widths, strict=True):
                gain -= 10 * np.log10((1 - (hertz / formant) ** 2) ** 2 + (hertz * width / formant**2) ** 2)
            return gain

        return response

    def _colouring(self, steepest: float, flattest: float) -> Response:
        """A slope in dB an octave, and a microphone's loss of bass."""
        slope, bass = self._between(steepest, flattest), self._pitches(20, 300)
        return lambda hertz: slope * np.log2(hertz / 500) - 10 * np.log10(1 + (bass / hertz) ** 4)

    def _bump(self, centre: np.ndarray, height: np.ndarray) -> Response:
        width = self._between(0.1, 0.35)
        return lambda hertz: height * np.exp(-0.5 * (np.log(hertz / centre) / width) ** 2)

    def _harmonics(self, pitch: np.ndarray, response: Response, glide: float) -> np.ndarray:
        """`glide` is the spread of the pitch's change, as a share of itself a second."""
        numbers = np.arange(1, int(RATE / 2 / pitch.min()) + 1)
        hertz = pitch * numbers
        echoes = self._between(0, 4) * self._random.normal(size=hertz.shape)
        gains = 10 ** ((response(hertz) + echoes) / 20) * (hertz < RATE / 2)
        bend = glide * self._some(0.8) * self._random.normal(size=(BATCH, 1))
        jitter = glide * self._between(0, 2e-4) * np.cumsum(self._random.normal(size=(BATCH, len(_TIME))), 1)
        turns = (pitch * (_TIME + bend * _TIME**2 / 2) + 4 * jitter).astype(np.float32)
        phases = self._random.random((BATCH, len(numbers), 1), np.float32)
        waves = np.sin(
            np.float32(2 * np.pi) * (numbers[:, None].astype(np.float32) * turns[:, None] + phases)
        )
        return _unit((gains[:, None].astype(np.float32) @ waves)[:, 0])

    def _noise(self, response: Response) -> np.ndarray:
        hertz = np.maximum(np.fft.rfftfreq(_NOISE_LENGTH, 1 / RATE), 20)[None]
        white = self._random.normal(size=(BATCH, 2 * hertz.size)).view(complex)
        return _unit(np.fft.irfft(white * 10 ** (response(hertz) / 20))[:, : len(_TIME)])

    def _in_a_room(self, sound: np.ndarray, noise: tuple[float, float] = (-60, -6)) -> np.ndarray:
        """Swelling, fading or beginning in mid-window, over some noise."""
        swell = np.exp(self._random.normal(0, 20, (BATCH, 1)) * _TIME)
        begun = np.where(self._some(0.1), self._between(-0.02, 0.005), -1) < _TIME
        return _unit(sound * swell * begun) + self._gain(*noise) * self._noise(self._colouring(-7, 1))

    def _between(self, low: float, high: float) -> np.ndarray:
        return self._random.uniform(low, high, (BATCH, 1))

    def _pitches(self, low: float, high: float) -> np.ndarray:
        return np.exp(self._between(np.log(low), np.log(high)))

    def _gain(self, low: float, high: float) -> np.ndarray:
        return 10 ** (self._between(low, high) / 20)

    def _spread(self, share: float) -> np.ndarray:
        return np.exp(self._random.normal(0, share, (BATCH, 1)))

    def _some(self, share: float) -> np.ndarray:
        return self._between(0, 1) < share


def _unit(sound: np.ndarray) -> np.ndarray:
    return sound / np.sqrt((sound**2).mean(axis=1, keepdims=True))
