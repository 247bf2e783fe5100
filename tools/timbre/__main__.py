"""Write avatar_gaze/sound/timbre.npz again, in about a minute: python -m tools.timbre"""

import itertools

import numpy as np

from avatar_gaze.sound.spectra import power_spectra, voice_band
from avatar_gaze.sound.timbre import WEIGHTS, classify, features
from tools.timbre.sounds import BATCH, RATE, Sounds

HIDDEN = 64, 32
ROUNDS = 130  # each makes 20 batches
EPOCHS = 20
STEP_SIZE, DECAY = 4e-3, 0.05
MINIBATCH = 256


def examples(seed: int, rounds: int) -> tuple[np.ndarray, np.ndarray]:
    """Spectra, and targets: five vowel shares, all 0 where there is no vowel, and 1 for a voice."""
    sounds, inputs, targets = Sounds(seed), [], []

    def add(windows: np.ndarray, is_voice: bool, shares: np.ndarray | None = None) -> None:
        inputs.append(voice_band(power_spectra(windows, RATE)))
        targets.append(np.c_[np.zeros((BATCH, 5)) if shares is None else shares, np.full(BATCH, is_voice)])

    for _ in range(rounds):
        for windows, shares in (sounds.voices() for _ in range(9)):
            add(windows, True, shares)
        add(sounds.buzzes(), True)
        for make in [sounds.noises] * 5 + [sounds.tones, sounds.hums] * 2 + [sounds.chords]:
            add(make(), False)
    return np.concatenate(inputs), np.concatenate(targets).astype(np.float32)


def activations(inputs: np.ndarray, layers: list[np.ndarray]) -> list[np.ndarray]:
    """The inputs, then each layer's output."""
    outputs = [inputs]
    for layer in layers:
        summed = outputs[-1] @ layer[:-1] + layer[-1]
        outputs.append(summed if layer is layers[-1] else np.maximum(summed, 0))
    return outputs


def gradients(layers: list[np.ndarray], inputs: np.ndarray, targets: np.ndarray) -> list[np.ndarray]:
    """Of the cross-entropy, by backpropagation."""
    *outputs, scores = activations(inputs, layers)
    odds = np.exp(scores.clip(-40, 40))
    vowels, voice = odds[:, :5] / odds[:, :5].sum(axis=1, keepdims=True), odds[:, 5] / (1 + odds[:, 5])
    has_vowel = targets[:, :5].sum(axis=1, keepdims=True)
    error = (np.c_[vowels * has_vowel, voice] - targets) / len(inputs)
    result = []
    for layer, below in zip(layers[::-1], outputs[::-1], strict=True):
        result.insert(0, np.vstack([below.T @ error, error.sum(axis=0)]))
        error = error @ layer[:-1].T * (below > 0)
    return result


def fit(inputs: np.ndarray, targets: np.ndarray) -> list[np.ndarray]:
    """Adam with weight decay. The inputs' scaling is folded into the first layer afterwards."""
    random = np.random.default_rng(0)
    mean, spread = inputs.mean(axis=0), inputs.std(axis=0)
    scaled = (inputs - mean) / spread
    sizes = itertools.pairwise([inputs.shape[1], *HIDDEN, targets.shape[1]])
    layers = [random.normal(0, below**-0.5, (below + 1, above)).astype(np.float32) for below, above in sizes]
    moments = [np.zeros((2, *layer.shape), np.float32) for layer in layers]
    steps = EPOCHS * len(inputs) // MINIBATCH
    for step in range(steps):
        rows = random.integers(len(inputs), size=MINIBATCH)
        size = STEP_SIZE * min(step / 200, 1 - step / steps)
        for layer, (first, second), gradient in zip(
            layers, moments, gradients(layers, scaled[rows], targets[rows]), strict=True
        ):
            first += 0.1 * (gradient - first)
            second += 0.01 * (gradient**2 + 1e-16 - second)
            layer -= size * (first / np.sqrt(second) + DECAY * layer)
    layers[0][:-1] /= spread[:, None]
    layers[0][-1] -= mean @ layers[0][:-1]
    return layers


def main() -> None:
    spectra, targets = examples(0, ROUNDS)
    layers = fit(features(spectra), targets)
    np.savez_compressed(WEIGHTS, *(layer.astype(np.float16) for layer in layers))
    spectra, targets = examples(1, 10)
    chances = classify(spectra)
    vowels, voice = chances[:, :5], chances[:, 5]
    has_vowel, is_voice = targets[:, :5].any(axis=1), targets[:, 5] > 0
    right = vowels.argmax(axis=1) == targets[:, :5].argmax(axis=1)
    print(
        f"On new sounds: {right[has_vowel].mean():.1%} of vowels right, {(voice[is_voice] > 0.5).mean():.1%} "
        f"of voices found, {(voice[~is_voice] > 0.5).mean():.1%} of other sounds taken for one."
    )


if __name__ == "__main__":
    main()
