import numpy as np
import pytest

from avatar_gaze.common.rotations import matrices_of_angles
from blender.steadying import steady_distances, steady_views


def test_view_turns_with_the_head_but_does_not_nod():
    times = np.arange(100) / 24
    views = np.tile(np.eye(4), (100, 1, 1))
    views[:, :3, :3] = 10 * matrices_of_angles(20 * times, 10 * np.sin(2 * np.pi * times))
    steady = steady_views(views, 24)[12:-12, :3, :3]
    assert steady == pytest.approx(matrices_of_angles(20 * times[12:-12], 0), abs=0.02)


def test_ray_that_slips_off_an_edge_does_not_move_the_eyes():
    assert steady_distances(np.array([2.0, 2, 2, 15, 2, 2, 2]), 24) == pytest.approx([2] * 7)
