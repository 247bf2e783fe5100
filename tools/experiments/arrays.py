"""Seeded search arrays: one target among distractors, on a jittered grid."""

from collections.abc import Sequence
from itertools import chain, cycle
from typing import NamedTuple

import cv2
import numpy as np

WIDTH, HEIGHT, DISC_RADIUS = 640, 480, 20
BLACK, WHITE, DIM = (0, 0, 0), (255, 255, 255), (110, 110, 110)
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)

Colour = tuple[int, int, int]

_JITTER = 10
_SUBPIXEL_BITS = 4


class Bar(NamedTuple):
    colour: Colour = WHITE
    angle: float = 90  # degrees from level
    length: float = 36
    width: float = 10


class Task(NamedTuple):
    target: Bar
    distractors: tuple[Bar, ...]  # taken in turn
    background: Colour = BLACK


POP_OUT = {
    "red among green": Task(Bar(RED), (Bar(GREEN),)),
    "blue among red": Task(Bar(BLUE), (Bar(RED),)),
    "90 degrees": Task(Bar(angle=0), (Bar(),)),
    "45 degrees": Task(Bar(angle=45), (Bar(),)),
    "intensity": Task(Bar(), (Bar(DIM),)),
    "size": Task(Bar(length=56, width=18), (Bar(),)),
}
CONJUNCTION = Task(Bar(RED, 0), (Bar(RED, 90), Bar(GREEN, 0)))


def search_array(task: Task, items: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The picture, and the target's mask."""
    places = scattered(items, np.random.default_rng([items, seed]))
    picture, mask = (
        np.full((HEIGHT, WIDTH, 3), task.background, np.uint8),
        np.zeros((HEIGHT, WIDTH), np.uint8),
    )
    for place, bar in zip(places, chain([task.target], cycle(task.distractors)), strict=False):
        _draw(picture, bar, place)
    _draw(mask, task.target._replace(colour=WHITE), places[0])
    return picture, mask > 0


def disc_array(
    colours: Sequence[Colour], seed: int, background: Colour = BLACK
) -> tuple[np.ndarray, np.ndarray]:
    """Up to 12 discs, too far apart to share a focus: the picture, and each disc's x and y."""
    places = scattered(len(colours), np.random.default_rng(seed), columns=4, rows=3).round().astype(int)
    picture = np.full((HEIGHT, WIDTH, 3), background, np.uint8)
    for place, colour in zip(places.tolist(), colours, strict=True):
        cv2.circle(picture, place, DISC_RADIUS, colour, cv2.FILLED)
    return picture, places


def scattered(items: int, random: np.random.Generator, columns: int = 8, rows: int = 6) -> np.ndarray:
    row, column = np.divmod(random.choice(columns * rows, items, replace=False), columns)
    centres = (np.column_stack([column, row]) + 0.5) * (WIDTH / columns, HEIGHT / rows)
    return centres + random.uniform(-_JITTER, _JITTER, centres.shape)


def _draw(picture: np.ndarray, bar: Bar, place: np.ndarray) -> None:
    corners = cv2.boxPoints((tuple(place), (bar.length, bar.width), -bar.angle)) * 2**_SUBPIXEL_BITS
    cv2.fillConvexPoly(picture, corners.round().astype(np.int32), bar.colour, cv2.LINE_AA, _SUBPIXEL_BITS)
