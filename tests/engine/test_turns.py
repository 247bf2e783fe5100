from math import sin

import pytest

from avatar_gaze import GazeEngine
from avatar_gaze.engine.turns import Turns
from tests.scenes import plain, portrait


@pytest.mark.parametrize(("talker", "nodder"), [(0.25, 0.7), (0.75, 0.3)])
def test_a_head_that_only_nods_loses_appeal_beside_lips_that_move(talker, nodder):
    engine, turns = GazeEngine(), Turns()
    for index in range(20):
        time = index / 15
        frame = portrait(plain(110), (nodder, 0.45 + 0.01 * sin(6 * time)))
        frame = portrait(frame, (talker, 0.45), sin(9 * time) ** 2)
        engine.step(frame, time)
        appeal = turns(frame, engine.percept, 1 / 15, (30, 40), talking=0.7)
    assert appeal[13, int(40 * talker)] > 0.95
    assert 0.3 <= appeal[13, int(40 * nodder)] < 0.7
