"""The second network: from what a cell shows and how it moves, to its share of people's next looks."""

import numpy as np

from avatar_gaze.prior.network import Weights


def forecast(evidence: np.ndarray, weights: Weights) -> np.ndarray:
    """A map with a peak of 1, from (rows, columns, kinds of evidence). Each cell is judged alone."""
    cells = evidence.reshape(-1, evidence.shape[2])
    hidden = np.maximum(cells @ weights["hidden.weight"] + weights["hidden.bias"], 0)
    logits = cells[:, 0] + hidden @ weights["output.weight"]
    return np.exp(logits - logits.max()).reshape(evidence.shape[:2])
