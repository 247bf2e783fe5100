from math import dist

import cv2
import pytest

from avatar_gaze.cues.flow import Flow
from avatar_gaze.cues.heading import Heading
from tests.scenes import mottled

WALL = cv2.cvtColor(mottled(3), cv2.COLOR_RGB2GRAY)[:120, :160].copy()


def streaming(point, growth=0.04, shift=(0, 0)):
    matrix = cv2.getRotationMatrix2D((160 * point[0] - 0.5, 120 * point[1] - 0.5), 0, 1 + growth)
    matrix[:, 2] += shift
    return Flow(WALL, cv2.warpAffine(WALL, matrix, (160, 120), borderMode=cv2.BORDER_REFLECT), 1 / 30)


def after(*stretches):
    heading = Heading((30, 40))
    for flow, seconds in stretches:
        for _ in range(round(30 * seconds)):
            heading.step(flow)
    return heading


@pytest.mark.parametrize("point", [(0.5, 0.5), (0.3, 0.65), (0.72, 0.35)])
def test_the_way_ahead_is_found_wherever_it_is_and_kept_through_a_bend(point):
    heading = after((streaming(point), 2), (streaming(point, 0.01, (3, 0)), 3))
    assert heading.sureness == 1
    assert dist(heading.point, point) < 0.06


@pytest.mark.parametrize(
    ("growth", "shift"),
    [(0, (0, 0)), (0, (3, 0)), (0, (0, -3)), (0, (2, 2)), (0.001, (0, 0)), (-0.04, (0, 0))],
    ids=["rest", "pan", "scroll", "slant", "slow zoom", "backward"],
)
def test_other_motion_is_no_travel(growth, shift):
    assert after((streaming((0.5, 0.5), growth, shift), 5)).sureness == 0
