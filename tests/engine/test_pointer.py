from functools import partial

import pytest

from tests.engine.acting import engine_with, played
from tests.scenes import between, disc, plain, share_on

TARGET, POINTER = (0.3, 0.6), (0.8, 0.2)


@pytest.mark.parametrize(
    ("settings", "follows"),
    [
        ({}, False),
        ({"life.pointer": 0.8}, True),
        ({"life.pointer": 1, "regions.ignore": [(0.7, 0, 0.3, 0.4)]}, False),
    ],
)
def test_a_moving_pointer_draws_the_gaze_if_asked_and_a_resting_one_lets_it_go(settings, follows):
    engine = engine_with(settings)
    engine.step(disc(plain(), TARGET), 0)
    path = {index / 10: (0.8, min(0.1 + index / 100, 0.2)) for index in range(35)}
    take = played(engine, 3.5, {time: partial(engine.set_pointer, point) for time, point in path.items()})
    assert share_on(between(take, 1.2, 2), POINTER if follows else TARGET) == 1
    assert share_on(between(take, 3), TARGET) == 1
