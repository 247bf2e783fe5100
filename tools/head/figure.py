"""The whole figure as one distance field, with its eyes shut."""

import numpy as np

from tools.head.ears import add_ears
from tools.head.eyeballs import RADIUS
from tools.head.fields import folded, length, union
from tools.head.mouth import mouth_relief
from tools.head.nose import add_nose
from tools.head.skeleton import EYE_CENTRE
from tools.head.skull import skull
from tools.head.torso import torso

LID_THICKNESS = 1.7


def face(points: np.ndarray) -> np.ndarray:
    points = folded(points)
    head = skull(points) - 0.75 * mouth_relief(points)
    head = union(head, length(points - EYE_CENTRE) - RADIUS - LID_THICKNESS, 7)
    return add_nose(head, points)


def figure(points: np.ndarray) -> np.ndarray:
    points = folded(points)
    return add_ears(union(face(points), torso(points), 12), points)
