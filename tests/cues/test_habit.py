import numpy as np
import pytest

from avatar_gaze.attention.bumps import bump
from avatar_gaze.cues.habit import Habit

GRID = 30, 40


def advantage_of_the_old_subject(speed, crowd):
    habit = Habit(GRID)
    for _ in range(50):
        habit.step(bump(GRID, (0.3, 0.5), 0.04), speed, 0.1)
    weights = habit.weights(0, crowd)
    return weights[15, 12] / weights[15, 28]


def test_in_a_crowd_the_subject_of_the_last_seconds_is_favoured_but_not_without_bound():
    assert 5 < advantage_of_the_old_subject(np.full(GRID, 0.5, np.float32), crowd=0.8) < 20


def test_a_calm_scene_forms_no_habit():
    assert advantage_of_the_old_subject(np.full(GRID, 0.5, np.float32), crowd=0) == 1


@pytest.mark.parametrize("columns", [5, 15])
def test_nor_does_a_window_that_scrolls(columns):
    speed = np.zeros(GRID, np.float32)
    speed[:, :columns] = 0.5
    assert advantage_of_the_old_subject(speed, crowd=0.8) == 1
