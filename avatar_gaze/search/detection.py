"""How soon a search finds the targets: one is found when the focus touches it (2001, section 3)."""

from collections.abc import Iterable, Iterator
from itertools import takewhile
from typing import NamedTuple

import cv2
import numpy as np

from avatar_gaze.config import PARAMETERS, Config
from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.search.examples import Example, with_targets
from avatar_gaze.search.scanning import scan
from avatar_gaze.search.scanpath import Fixation, scanpath
from avatar_gaze.search.strategies import STRATEGIES, with_strategy

# The 1999 paper's scaling (4.2.3): a model shift stands for one of a person's, and the answer takes time too.
MODEL_SHIFT, HUMAN_SHIFT, RESPONSE = 0.04, 1 / 3, 1.5  # seconds

RANDOM_SEARCHES = 20
_PATIENCE = 1.0  # seconds without a winner, after which no salient place is left
_PLACES_A_RADIUS = 8


class Detection(NamedTuple):
    before_first: float  # false detections before the first target
    before_all: float  # and before the last
    seconds: float  # to the first target, scaled to a person's time


def compare_strategies(
    examples: Iterable[Example], config: Config, seed: int = 0
) -> dict[str, list[Detection]]:
    """Each example's result for each strategy and for random search. `trained` needs weights."""
    names = [name for name in STRATEGIES if name != "trained" or config.saliency.weights]
    configs = {name: with_strategy(config, name) for name in names}
    results: dict[str, list[Detection]] = {name: [] for name in (*names, "random")}
    for pixels, targets in with_targets(examples):
        for name in names:
            results[name].append(model_search(pixels, targets, configs[name], seed))
        results["random"].append(random_search(targets, config, seed))
    return results


def detection_table(results: dict[str, list[Detection]]) -> str:
    rows = [
        (name, *(f"{column.mean():.2f} ({column.std():.2f})" for column in np.transpose(detections)))
        for name, detections in results.items()
    ]
    return format_table(("strategy", "before the first target", "before all", "seconds to the first"), rows)


def count_detections(fixations: Iterable[Fixation], targets: np.ndarray, radius: float) -> Detection:
    """Follow `fixations` until each connected region of the mask `targets` is found, or until they end."""
    _, labels = cv2.connectedComponents(targets.astype(np.uint8))
    rows, columns = np.nonzero(labels)
    owners = labels[rows, columns]
    missing = set(np.unique(owners))
    false, first, time = 0, None, 0.0
    for x, y, time in fixations:
        touched = set(np.unique(owners[np.hypot(columns + 0.5 - x, rows + 0.5 - y) <= radius]))
        if not touched:
            false += 1
        elif first is None:
            first = false, time
        missing -= touched
        if not missing:
            break
    before_first, time = first or (false, time)
    return Detection(before_first, false, time * HUMAN_SHIFT / MODEL_SHIFT + RESPONSE)


def model_search(pixels: np.ndarray, targets: np.ndarray, config: Config, seed: int = 0) -> Detection:
    """The model's search, made to end: it attends no place twice, and guesses once none is salient."""
    result = scan(pixels, config, shifts=0)
    longest = PARAMETERS["attention.inhibition_time"].high
    lasting = config.updated({"attention.inhibition_of_return": True, "attention.inhibition_time": longest})
    salient = scanpath(result.saliency, (result.width, result.height), lasting.attention, _PATIENCE)
    guided = takewhile(lambda fixation: fixation.time < longest, salient)
    fixations = _then_at_random(guided, targets.shape, result.focus_radius, np.random.default_rng(seed))
    return count_detections(fixations, targets, result.focus_radius)


def random_search(targets: np.ndarray, config: Config, seed: int = 0) -> Detection:
    """The mean of searches that put the same focus on random places that it has not yet covered."""
    radius, random = config.attention.focus_radius * min(targets.shape), np.random.default_rng(seed)
    searches = (_then_at_random([], targets.shape, radius, random) for _ in range(RANDOM_SEARCHES))
    return Detection(
        *np.mean([count_detections(search, targets, radius) for search in searches], axis=0).tolist()
    )


def _then_at_random(
    guided: Iterable[Fixation], shape: tuple[int, ...], radius: float, random: np.random.Generator
) -> Iterator[Fixation]:
    """`guided`, then random places until the focus has covered the picture."""
    rows, columns = (
        np.linspace(0.5, side - 0.5, int(side / radius * _PLACES_A_RADIUS) + 2) for side in shape
    )
    uncovered = np.reshape(np.meshgrid(columns, rows), (2, -1)).T
    guided, time = iter(guided), 0.0
    while len(uncovered):
        fixation = next(guided, None)
        if fixation is None:
            x, y = uncovered[random.integers(len(uncovered))]
            fixation = Fixation(x, y, time + MODEL_SHIFT)
        yield fixation
        time = fixation.time
        uncovered = uncovered[np.hypot(*(uncovered - fixation[:2]).T) > radius]
