import numpy as np

from tools.experiments.arrays import DISC_RADIUS, HEIGHT, WHITE, WIDTH, disc_array

DULL_RED, GREY = (170, 40, 40), (70, 70, 70)


def red_among_white(seed, distractors=3):
    """The picture, the red disc's mask, and each disc's place. The red one is the first."""
    picture, places = disc_array([DULL_RED, *[WHITE] * distractors], seed, GREY)
    y, x = np.ogrid[:HEIGHT, :WIDTH]
    return picture, np.hypot(x - places[0, 0], y - places[0, 1]) <= DISC_RADIUS, places


def is_on(point, place):
    return np.hypot(point[0] - place[0], point[1] - place[1]) <= DISC_RADIUS
