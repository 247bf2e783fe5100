"""A drawn stand-in for the photograph of the 1998 noise experiment, and the noise."""

import cv2
import numpy as np

WIDTH, HEIGHT = 768, 512
SPECK = 4  # pixels

_SKY, _HILL, _GRASS, _TREE, _ROCK = (
    (172, 180, 190),
    (112, 120, 122),
    (118, 126, 104),
    (62, 72, 60),
    (196, 194, 186),
)
_COAT = (205, 50, 50)
_HORIZON = 230
_WALKERS = ((560, 372), (580, 376))


def landscape() -> tuple[np.ndarray, np.ndarray]:
    """Dull hills, trees and rocks, with two walkers who stand out by colour alone; and their mask."""
    random = np.random.default_rng(1)
    picture = np.full((HEIGHT, WIDTH, 3), _SKY, np.uint8)
    y, x = np.ogrid[:HEIGHT, :WIDTH]
    picture[y > 140 + 35 * np.sin(x / 110) + 14 * np.sin(x / 41)] = _HILL
    picture[y > _HORIZON + 12 * np.sin(x / 170 + 2)] = _GRASS
    for left, foot in random.integers((20, _HORIZON + 20), (WIDTH - 20, _HORIZON + 80), (11, 2)).tolist():
        size = (foot - 150) // 7
        crown = np.array([(left - size, foot), (left + size, foot), (left, foot - 4 * size)])
        cv2.fillConvexPoly(picture, crown, _TREE, cv2.LINE_AA)
    for left, foot, size in random.integers((20, 400, 8), (WIDTH - 20, HEIGHT - 20, 24), (7, 3)).tolist():
        cv2.ellipse(picture, (left, foot), (size, size * 2 // 3), 0, 180, 360, _ROCK, cv2.FILLED, cv2.LINE_AA)
    mask = np.zeros((HEIGHT, WIDTH), np.uint8)
    for left, foot in _WALKERS:
        cv2.rectangle(mask, (left - 6, foot - 32), (left + 6, foot), 1, cv2.FILLED)
        cv2.circle(mask, (left, foot - 38), 5, 1, cv2.FILLED)
    picture[mask > 0] = _COAT
    grain = cv2.GaussianBlur(random.normal(0, 22, (HEIGHT, WIDTH)), (0, 0), 1.5) * (y > _HORIZON)
    return (picture + grain[..., np.newaxis]).clip(0, 255).astype(np.uint8), mask > 0


def speckled(picture: np.ndarray, density: float, coloured: bool, seed: int) -> np.ndarray:
    """`density` of the picture covered by square specks, either black and white or of eight pure colours."""
    random = np.random.default_rng(seed)
    blocks = HEIGHT // SPECK, WIDTH // SPECK
    covered = random.random((*blocks, 1)) < density
    specks = 255 * random.integers(0, 2, (*blocks, 3 if coloured else 1), np.uint8)
    covered, specks = (values.repeat(SPECK, axis=0).repeat(SPECK, axis=1) for values in (covered, specks))
    return np.where(covered, specks, picture)
