import itertools

import numpy as np

from avatar_gaze.offline import watch
from avatar_gaze.sources import open_source
from tests.sources.scene import PLAIN


def picture_at(seconds):
    demo = open_source("demo")
    demo.seek(seconds)
    return next(demo.frames()).pixels


def test_a_picture_depends_only_on_its_time_and_the_demo_repeats():
    demo = open_source("demo")
    played = next(itertools.islice(demo.frames(), 90, None))
    assert np.array_equal(played.pixels, picture_at(3))
    assert np.array_equal(played.pixels, picture_at(3 + demo.default_duration))


def test_something_always_moves():
    demo = open_source("demo")
    frames = itertools.islice(demo.frames(), round(demo.default_duration * demo.fps) + 1)
    assert all(not np.array_equal(a.pixels, b.pixels) for a, b in itertools.pairwise(frames))


def test_it_draws_the_gaze_to_both_sides():
    gaze = watch("demo", PLAIN, duration=10).curve("gaze_x")
    assert min(gaze) < 0.35 < 0.65 < max(gaze)
