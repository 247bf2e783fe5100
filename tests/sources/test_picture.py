import copy
import dataclasses
import pickle

import cv2
import numpy as np
import pytest

from avatar_gaze.common.pixels import same_pixels
from avatar_gaze.sources import Frame, open_source
from avatar_gaze.sources.picture import ArrayPicture
from tests.sources.forms import FORMS
from tests.sources.scene import disc_in, picture, place


@pytest.mark.parametrize(
    ("size", "expected"), [((1920, 1080), (320, 180)), ((500, 800), (200, 320)), ((192, 144), (192, 144))]
)
def test_a_small_picture_keeps_its_shape_and_places(size, expected):
    bgra = cv2.cvtColor(picture(0, size), cv2.COLOR_RGB2BGRA)
    frame = Frame(ArrayPicture(bgra, cv2.COLOR_BGRA2RGB), 0)
    assert frame.small(320).shape == (*expected[::-1], 3)
    assert disc_in(frame.small(320)) == pytest.approx(place(0), abs=0.005)
    assert np.array_equal(frame.small(0), picture(0, size))


@pytest.mark.parametrize("form", ["rotated and mirrored", "interlaced", "non-square pixels", "odd size"])
def test_a_videos_small_picture_is_its_full_one_scaled_down(tmp_path, form):
    frame = next(open_source(FORMS[form](tmp_path)).frames())
    small = frame.small(64)
    assert small.shape == (48, 64, 3)
    expected = cv2.resize(frame.pixels, (64, 48), interpolation=cv2.INTER_AREA)
    assert np.abs(small.astype(int) - expected).mean() < 2


def test_a_decoded_frame_is_as_plain_a_value_as_any(tmp_path):
    frame = next(open_source(FORMS["plain"](tmp_path)).frames())
    for other in (
        copy.deepcopy(frame),
        pickle.loads(pickle.dumps(frame)),
        dataclasses.replace(frame, time=1),
    ):
        assert np.array_equal(other.pixels, frame.pixels)
    assert Frame(pixels=frame.pixels, time=0).pixels is frame.pixels
    with pytest.raises(dataclasses.FrozenInstanceError):
        frame.pixels = None


def test_one_changed_pixel_is_a_change():
    before, after = picture(0), picture(0)
    assert same_pixels(before, after)
    after[7, 9, 1] += 1
    assert not same_pixels(before, after)
