"""Breath, chest, brows, partial blinks and gestures, and the gaze holding through them."""

from functools import partial

import numpy as np
import pytest

from tests.engine.acting import engine_with, gazes, played
from tests.scenes import VIEW, between, events


def looking(yaw, pitch, settings=None):
    engine = engine_with(settings)
    engine.look_at(*VIEW.point_at(yaw, pitch), duration=100)
    return engine


def test_a_minute_of_idling_breathes_evenly_and_blinks_now_fully_now_not():
    take = played(engine_with(seed=1), 60)
    breath = np.array(take.curve("breath"))
    assert 12 <= np.count_nonzero(np.diff(breath > 0.3, prepend=False)) / 2 <= 20
    assert breath.min() >= 0
    assert 0.8 < breath.max() <= 1
    assert abs(np.diff(breath)).max() < 0.05
    depths = [max(pose.blink for pose in between(take, e.start, e.end)) for e in events(take, "blink")]
    assert 0.5 < min(depths) < 0.85
    assert np.median(depths) == 1
    assert abs(gazes(take)).max() < 1


@pytest.mark.parametrize(("gesture", "curve"), [("nod", "head_pitch"), ("shake", "head_yaw")])
@pytest.mark.parametrize("direction", [(0, 0), (-40, 25), (35, -25)])
def test_the_gaze_holds_through_a_gesture(gesture, curve, direction):
    engine = looking(*direction)
    during = between(played(engine, 3.3, {2: getattr(engine, gesture)}), 2)
    plain = between(played(looking(*direction), 3.3), 2)
    offsets = [getattr(a, curve) - getattr(b, curve) for a, b in zip(during, plain, strict=True)]
    assert np.ptp(offsets) > 8
    assert offsets[-1] == 0
    assert abs(gazes(during) - gazes(plain)).max() < 1e-6
    assert abs(gazes(during) - gazes(during)[0]).max() < 1


def test_a_gesture_shrinks_to_what_the_eyes_can_cancel():
    engine = looking(0, 27, {"head.amount": 0, "life.liveliness": 0})
    during = between(played(engine, 2.5, {1: engine.nod}), 1)
    assert 2 < -min(pose.head_pitch for pose in during) < 4
    assert abs(gazes(during) - gazes(during)[0]).max() < 1


def test_strength_scales_a_gesture_and_a_flood_of_them_does_not_pile_up():
    def depth(strength, times):
        engine = engine_with({"life.liveliness": 0})
        take = played(engine, 3, {index / 30: partial(engine.nod, strength) for index in range(times)})
        assert take.poses[-1].head_pitch == 0
        return min(take.curve("head_pitch"))

    assert depth(1, 20) == pytest.approx(2 * depth(0.5, 1), rel=0.02)


def test_two_gestures_asked_for_at_once_play_in_turn():
    engine = engine_with({"life.liveliness": 0})
    engine.nod()
    engine.shake()
    take = played(engine, 2.5)
    assert np.argmin(take.curve("head_pitch")) < take.fps < np.argmin(take.curve("head_yaw"))
    assert min(take.curve("head_pitch")) < -8


def test_the_chest_joins_a_large_turn_late_and_leaves_a_small_one_alone():
    large, small = (played(looking(yaw, 0), 3) for yaw in (-42, 8))
    early, late = large.poses[15], large.poses[-1]
    assert early.chest_yaw / early.head_yaw < 0.1
    assert 0.15 < late.chest_yaw / late.head_yaw < 0.4
    assert not any(small.curve("chest_yaw"))


def test_the_brows_glide_where_the_paper_s_jump():
    def largest_step(settings):
        return abs(np.diff(played(looking(0, 30, settings), 2).curve("brow"))).max()

    assert 0.03 < largest_step({}) < 0.12
    assert largest_step({"brow.smooth": False}) > 0.3
