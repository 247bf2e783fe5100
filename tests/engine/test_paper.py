"""The disc experiments of the 2003 paper's figures 2 and 4."""

from math import exp

import numpy as np
import pytest

from tests.scenes import FIGURE_2, FIGURE_4, VIEW, along, between, disc_on, events, miss, plain, watched


@pytest.fixture(scope="module")
def figure_2():
    return watched(disc_on(FIGURE_2), 9, preset="paper", samples=8)


def test_a_jump_gives_one_saccade_shared_as_equations_15_and_16_say(figure_2):
    (saccade,) = events(figure_2, "saccade", 0, 3)
    assert saccade.amplitude == pytest.approx(VIEW.angles_at(0.79, 0.5)[0], abs=1.5)
    threshold, slope = 20 * 0.56, 1.1 * 0.65
    head = (1 - slope) * threshold + slope * saccade.amplitude
    landed = between(figure_2, saccade.end)[0]
    assert landed.head_yaw == pytest.approx(head, abs=0.5)
    assert landed.eye_yaw == pytest.approx(saccade.amplitude - head, abs=0.5)


def test_peak_speeds_follow_equation_17(figure_2):
    (saccade,) = events(figure_2, "saccade", 0, 3)
    poses = between(figure_2, saccade.start, saccade.end + 0.005)
    eye, head = np.transpose([(pose.eye_yaw, pose.head_yaw) for pose in poses])
    assert np.diff(head).max() * 240 == pytest.approx(13 * np.ptp(head) + 16, rel=0.05)
    assert np.diff(eye).max() * 240 == pytest.approx(473 * (1 - exp(-np.ptp(eye) / 7.8)), rel=0.05)


def test_a_drift_gives_pursuit_by_eye_and_head(figure_2):
    drifting = between(figure_2, 3.5, 8)
    assert not events(figure_2, "saccade", 3, 9)
    assert np.mean([pose.state == "pursuit" for pose in drifting]) > 0.8
    assert max(miss(pose, along(FIGURE_2, pose.time)) for pose in drifting) < 7.5
    assert drifting[-1].head_yaw < drifting[0].head_yaw - 20


def test_a_blink_does_not_break_pursuit(figure_2):
    blinks = events(figure_2, "blink", 3.5, 7.5)
    assert blinks
    for blink in blinks:
        assert blink.end - blink.start == pytest.approx(0.15)
        (after, *_) = between(figure_2, blink.end + 0.2)
        assert after.state == "pursuit"
        assert miss(after, along(FIGURE_2, after.time)) < 5


def test_without_pursuit_a_drift_gives_a_staircase():
    take = watched(disc_on(FIGURE_2), 8.5, {"pursuit.enabled": False}, "paper")
    steps = events(take, "saccade", 3)
    assert len(steps) >= 4
    assert all(7.5 <= step.amplitude < 15 for step in steps)
    assert "pursuit" not in take.curve("state")


def test_in_two_dimensions_the_gaze_reaches_each_place_and_the_head_goes_part_of_the_way():
    take = watched(disc_on(FIGURE_4), 11, preset="paper")
    for time in (1.4, 2.9, 4.4, 5.4, 9.4, 10.4):
        assert miss(between(take, time)[0], along(FIGURE_4, time)) < 3
    assert len(events(take, "saccade")) == 5
    first = between(take, 1.4)[0]
    assert 0.5 < first.head_yaw / VIEW.angles_at(0.25, 0.25)[0] < 0.95


@pytest.mark.parametrize("preset", ["paper", "natural"])
def test_on_a_blank_picture_the_avatar_rests_and_blinks(preset):
    take = watched(lambda time: plain(0), 12, preset=preset, fps=4, samples=8)
    assert all(miss(pose, (0.5, 0.5)) < 1.5 for pose in take)
    assert len(events(take, "blink")) >= 2
    assert max(take.curve("blink")) == 1
