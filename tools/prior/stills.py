"""The pictures that the networks learn from."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from avatar_gaze.search.human_fixations import find_viewings
from avatar_gaze.sources.images import read_image

# How often a picture of each set is shown. Landscapes and roads teach less than people and things do.
SETS = {"osie": 3.0, "crowd": 1.5, "scene": 0.7, "traffic": 1.0, "drawn": 1.5}
_HELD_OUT = 20  # every twentieth photograph is kept for watching the training


@dataclass
class Still:
    kind: str  # one of SETS
    name: str
    pixels: np.ndarray
    fixations: np.ndarray | None = None  # (n, 2): x and y in fractions of the picture
    faces: np.ndarray | None = None  # (n, 3): x, y and width in pixels, if they are known
    is_held_out: bool = False


def photographs(folder: Path) -> list[Still]:
    stills = []
    for kind in (kind for kind in SETS if kind != "drawn"):
        for number, (path, points) in enumerate(
            sorted(find_viewings(folder / kind), key=lambda v: v.picture)
        ):
            pixels = read_image(path)
            points = points / pixels.shape[1::-1]
            inside = points[((points >= 0) & (points < 1)).all(axis=1)]
            stills.append(Still(kind, path.stem, pixels, inside, is_held_out=number % _HELD_OUT == 0))
    return stills
