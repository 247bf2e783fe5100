"""Paints the hair: strands, locks and their sheen."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import gaussian_filter, map_coordinates

from tools.head.forms.fields import bell, mix, path, ramp, unit
from tools.head.parts import linear, rgb, srgb
from tools.head.raster import grain, hairs

ROOT_COLOUR, SHEEN_COLOUR = rgb("#38251c"), rgb("#94684b")
PANEL_SHAPE = (768, 192)  # strands, steps
WISP_SHAPE, WISP_KINDS = (256, 512), 4


def sheen(points: np.ndarray, normals: np.ndarray, shift: ArrayLike) -> np.ndarray:
    """The band of light where strands cross the light's path, baked in so that any viewer shows it."""
    strand = unit(np.gradient(points, axis=1))
    halfway = unit(np.add(normals * (1, 0, 1), (0, 0.4, 0.55)))
    band = bell(np.sum(strand * halfway, axis=-1) + shift, 0.17) * ramp(normals[..., 1], -0.4, 0.2)
    return mix((0.27, 0.24, 0.24), (1, 1, 1), 0.8 * band)


def panel_texture(points: np.ndarray, normals: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Locks of several widths that weave a little, with dark gaps between them and dark roots."""
    strand, step = np.indices(PANEL_SHAPE)

    def streaks(width: float, length: float) -> np.ndarray:
        noise = gaussian_filter(random.normal(size=PANEL_SHAPE), (width, length), mode="wrap")
        weaving = strand + 4 * grain(random, PANEL_SHAPE, 35, 30)
        return map_coordinates(noise / noise.std(), [weaving, step], order=1, mode="grid-wrap")

    fine, medium, locks = streaks(0.8, 30), streaks(2.5, 45), streaks(11, 70)
    gaps = bell(streaks(13, 80), 0.22)
    shade = np.exp(0.2 * fine + 0.17 * medium + 0.13 * locks) * (1 - 0.5 * gaps)
    shade *= 0.35 + 0.6 * ramp(step + 4 * medium, -4, 34)
    light = sheen(points, normals, 0.05 * streaks(9, 60) + 0.045 * streaks(1.5, 40))
    return srgb(linear(SHEEN_COLOUR) * light * shade[..., None])


def wisp_texture(random: np.random.Generator) -> np.ndarray:
    """Kinds of wisp side by side: loose hairs that run down the texture and fade in at the root."""
    height, width = WISP_SHAPE
    lane = width / WISP_KINDS

    def stray(kind: int) -> np.ndarray:
        across = (random.normal(0.5, 0.17) + random.normal(0, 0.05, 4)).clip(0.08, 0.92)
        along = np.linspace(random.uniform(0, 0.06), random.uniform(0.7, 1), 4)
        return path(np.column_stack([lane * (kind + across), height * along]), 24)

    clear = np.ones(WISP_SHAPE)
    for _ in range(3):
        clear *= 1 - hairs([stray(index % WISP_KINDS) for index in range(88)], WISP_SHAPE, 1.8, opacity=0.5)
    colour = SHEEN_COLOUR * (0.92 + 0.1 * grain(random, WISP_SHAPE, 1.5, 50))[..., None]
    return np.dstack([colour, (1 - clear) * ramp(np.arange(height), 0, 0.07 * height)[:, None]])
