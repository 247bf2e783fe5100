"""The learned prior on a still picture."""

import cv2
import numpy as np

from avatar_gaze.cues.scene import PICTURE_SIZE
from avatar_gaze.prior.appearance import DETAIL, LOOKS, AppearanceModel
from avatar_gaze.saliency.pyramid import map_shape


def with_prior(saliency: np.ndarray, pixels: np.ndarray, share: float) -> np.ndarray:
    """`saliency` blended with the prior's map, each with a peak of 1, on the finer of their grids."""
    model = AppearanceModel(map_shape(pixels.shape[0], pixels.shape[1], 2 * PICTURE_SIZE))
    # With the mirror image too, so that a mirrored picture gives the mirrored map.
    appearance = (model(pixels) + model(cv2.flip(pixels, 1))[:, ::-1]) / 2
    prior = np.exp(appearance[..., LOOKS]) * appearance[..., DETAIL]
    size = max(saliency, prior, key=np.size).shape[::-1]
    plain, learned = (cv2.resize(values / (values.max() or 1), size) for values in (saliency, prior))
    return (1 - share) * plain + share * learned
