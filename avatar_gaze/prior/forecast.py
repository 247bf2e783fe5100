import numpy as np


def forecast(evidence: np.ndarray) -> np.ndarray:
    return np.exp(2 * evidence[..., 0])
