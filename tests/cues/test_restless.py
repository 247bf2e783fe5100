"""The gaze never freezes, and never goes round like a clock."""

from functools import cache
from itertools import groupby, pairwise
from math import sin

import cv2
import numpy as np
import pytest

from avatar_gaze import Config, GazeEngine
from tests.cues.screens import CHAT, SCREENS, TERMINAL, stares
from tests.scenes import RED, between, disc, mottled, plain, portrait, share_on, watched

SECONDS = 45


@cache
def take_of(screen):
    return watched(SCREENS[screen], SECONDS, fps=4)


@pytest.mark.parametrize("screen", ["scrolling_log", "ticker", "paused_game"])
def test_no_ten_seconds_pass_without_a_large_shift(screen):
    assert stares(take_of(screen).events, SECONDS).max() < 10


@pytest.mark.parametrize(("screen", "log"), [("scrolling_log", CHAT), ("large_log", TERMINAL)])
def test_a_scrolling_log_gets_glances_and_not_a_stare(screen, log):
    on_log = [pose.gaze_x > log[0] and pose.gaze_y < log[1] + log[3] for pose in between(take_of(screen), 5)]
    assert sum(is_on for is_on, _ in groupby(on_log)) >= 2
    assert np.mean(on_log) < 0.5


def test_the_round_of_a_desktop_varies_in_order_and_in_time():
    take = take_of("ticker")
    places = [place for place, _ in groupby((int(3 * pose.gaze_x), int(2 * pose.gaze_y)) for pose in take)]
    assert len(set(pairwise(places))) > len(set(places))
    times = stares(take.events, SECONDS)
    assert times.std() > 0.3 * times.mean()


@pytest.mark.parametrize(("rate", "glances"), [(20, True), (0, False)])
def test_a_talker_is_left_only_for_a_glance(rate, glances):
    def scene(time):
        return disc(portrait(plain(110), (0.4, 0.4), round(6 * time) % 2), (0.85, 0.7), RED)

    poses = between(watched(scene, 6, {"cues.restlessness": rate}, fps=6), 1)
    assert share_on(poses, (0.4, 0.4)) > 0.6
    assert (share_on(poses, (0.85, 0.7)) > 0) == glances


def test_a_picture_that_stands_still_is_not_worked_on_again(monkeypatch):
    engine, frame = GazeEngine(Config()), portrait(mottled(), (0.3, 0.4))
    engine.step(frame, 0)
    for slow in (
        "prior.network.Network.__call__",
        "saliency.model.SaliencyModel.__call__",
        "cues.flow._refined",
    ):
        monkeypatch.setattr(f"avatar_gaze.{slow}", None)
    watched(lambda time: frame.copy(), 2, fps=10, engine=engine)
    assert len(engine.percept.faces) == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_glance_from_a_talker_goes_to_a_sign_and_not_to_a_sleeve_that_stirs(seed):
    wall = cv2.putText(mottled() // 4 + 80, "EXIT", (235, 70), 2, 0.7, (200, 30, 30), 2, cv2.LINE_AA)

    def scene(time):
        frame = disc(wall, (0.15 + 0.004 * sin(4 * time), 1.05), (75, 75, 80), 40)
        return portrait(frame, (0.4, 0.4), round(6 * time) % 2)

    poses = watched(scene, 12, {"cues.restlessness": 30}, fps=6, seed=seed)
    assert share_on(poses, (0.8, 0.26), within=8) > 2 * share_on(poses, (0.15, 0.92), within=12)


def test_the_gaze_does_not_swing_on_still_text_while_something_else_changes():
    poses = between(watched(SCREENS["scrolling_log"], 30, fps=10), 10)
    assert np.mean([pose.state == "pursuit" for pose in poses if pose.gaze_x < CHAT[0] - 0.1]) < 0.15
