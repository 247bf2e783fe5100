"""However the scene is saved, it gives the same pictures at the same times, and so the same gaze."""

import numpy as np
import pytest

from avatar_gaze.offline import watch
from avatar_gaze.sources import open_source
from tests.sources.forms import FORMS, RATES, SIZES
from tests.sources.scene import DISC, FPS, GROUND, JUMP, LENGTH, PLAIN, SIZE, disc_in, place


@pytest.fixture(scope="module", params=FORMS)
def form(request, tmp_path_factory):
    return request.param, FORMS[request.param](tmp_path_factory.mktemp("form"))


def test_pictures_and_times_are_the_scenes(form, caplog):
    name, path = form
    with open_source(path) as source:
        assert source.fps == RATES.get(name, FPS)
        assert source.duration == pytest.approx(LENGTH, abs=1e-3)
        times = []
        for frame in source.frames():
            assert frame.size == source.size == SIZES.get(name, SIZE)
            step = 1 + frame.size[0] // 500
            assert disc_in(frame.pixels[::step, ::step]) == pytest.approx(place(frame.time), abs=0.02)
            times.append(frame.time)
    assert times[0] == 0
    assert min(np.diff(times)) == pytest.approx(1 / source.fps)
    assert source.duration == pytest.approx(LENGTH, abs=1e-3)
    assert "damaged" not in caplog.text


def test_the_gaze_and_the_takes_length_are_the_scenes(form):
    name, path = form
    take = watch(path, PLAIN, fps=FPS)
    assert take.duration == pytest.approx(LENGTH)
    assert (take.source.width, take.source.height) == SIZES.get(name, SIZE)
    for pose in (take.poses[round(JUMP * FPS) - 1], take.poses[-1]):
        assert (pose.gaze_x, pose.gaze_y) == pytest.approx(place(pose.time), abs=0.06)


def test_a_seek_lands_on_the_frame_on_show_with_its_colours(form):
    name, path = form
    with open_source(path) as source:
        source.seek(JUMP + 0.01)
        frame = next(source.frames())
    assert frame.time == pytest.approx(JUMP)
    (x, y), (width, height) = place(JUMP), frame.size
    assert frame.pixels[height // 2, 2].tolist() == pytest.approx(GROUND, abs=6)
    expected = [np.dot(DISC, (0.299, 0.587, 0.114))] * 3 if name == "grey" else DISC
    assert frame.pixels[int(y * height), int(x * width)].tolist() == pytest.approx(
        expected, abs=60 if name == "tiny" else 15
    )
