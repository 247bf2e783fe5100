"""Learning the feature maps' weights from pictures with target masks (2001, section 2.2).

    w <- max(w + eta (M_in - M_out) / (M_max - m_min), 0)

M_in and M_out are a map's maxima on and off the targets. The weights are held to a fixed sum.
"""

import logging
import os
from collections.abc import Iterable

import cv2
import numpy as np

from avatar_gaze.common.files import PathLike
from avatar_gaze.config import Config
from avatar_gaze.config.feature_names import MAP_NAMES
from avatar_gaze.config.still_presets import LEARNING_RATE, PASSES
from avatar_gaze.errors import InputError
from avatar_gaze.search.examples import Example, find_examples, with_targets
from avatar_gaze.search.scanning import config_or_default, still_maps

logger = logging.getLogger(__name__)


def train(
    examples: PathLike | Iterable[Example],
    config: Config | None = None,
    seed: int = 0,
    passes: int = PASSES,
    rate: float = LEARNING_RATE,
) -> dict[str, float]:
    """The weights of the 42 static maps, with a mean of 1, from a folder or from (picture, mask) pairs.

    Each pass takes the examples in a new random order, at half the `rate` of the one before.
    """
    if not (isinstance(passes, int) and passes > 0 and 0 < rate < np.inf):
        raise InputError(
            f"Training needs a whole number of passes and a rate, both above 0, not {passes} and {rate}."
        )
    if isinstance(examples, str | os.PathLike):
        examples = find_examples(examples)
    config = config_or_default(config)
    margins = np.array(
        [
            target_margins(still_maps(pixels, config).features, targets)
            for pixels, targets in with_targets(examples)
        ]
    )
    if not (margins > 0).any():
        logger.warning(
            "No map peaks on a target in any picture, so the weights will help little. Check the masks."
        )
    random, weights = np.random.default_rng(seed), np.ones(margins.shape[1])
    for finished in range(passes):
        for margin in random.permutation(margins):
            changed = np.maximum(weights + rate * 0.5**finished * margin, 0)
            if changed.any():
                weights = changed / changed.mean()
    return dict(zip(MAP_NAMES, weights.round(4).tolist(), strict=False))


def target_margins(maps: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """(M_in - M_out) / (M_max - m_min) of each map. A cell is inside if any of its pixels is."""
    inside = cv2.resize(targets.astype(np.float32), maps.shape[:0:-1], interpolation=cv2.INTER_AREA) > 0
    if inside.all():
        return np.zeros(len(maps))
    span = np.ptp(maps, axis=(1, 2))
    return (maps[:, inside].max(axis=1) - maps[:, ~inside].max(axis=1)) / np.where(span > 0, span, 1)
