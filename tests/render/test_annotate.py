from types import SimpleNamespace

import numpy as np
import pytest

from avatar_gaze.errors import InputError
from avatar_gaze.pose import Pose
from avatar_gaze.render.annotate import ATTENTION, EYE, HEAD, VIEWS, annotate, view_of

BLUE = np.full((480, 640, 3), (30, 60, 200), np.uint8)
APART = Pose(head_yaw=-26.565, gaze_x=0.75, gaze_y=0.25, attention_x=0.6, attention_y=0.8)


def distance_to(picture, marker, point):
    """From a pixel to the nearest one of the marker's colour."""
    rows, columns = np.nonzero((picture == marker.fill).all(axis=2))
    return np.hypot(columns - point[0], rows - point[1]).min()


def percept_peaking_at_upper_left():
    values = np.zeros((30, 40), np.float32)
    values[7, 10] = 0.003
    channels = dict.fromkeys(("intensity", "colour", "orientation", "flicker", "motion"), values)
    return SimpleNamespace(
        saliency=values, guidance=values, channels=channels, foveated=lambda: BLUE[::2, ::2] // 2
    )


@pytest.mark.parametrize(("marker", "x", "y"), [(EYE, 480, 120), (ATTENTION, 384, 384), (HEAD, 160, 240)])
@pytest.mark.parametrize("mirror", [False, True])
def test_each_arrow_points_at_its_place(marker, x, y, mirror):
    picture = annotate(BLUE, APART, 90, mirror=mirror)
    assert distance_to(picture, marker, (640 - x if mirror else x, y)) < 12


def test_all_three_arrows_show_when_they_agree():
    picture = annotate(BLUE, Pose(), 90)
    assert all((picture == marker.fill).all(axis=2).sum() > 100 for marker in (ATTENTION, EYE, HEAD))


@pytest.mark.parametrize("view", [view for view in VIEWS if view not in ("picture", "foveated")])
def test_a_map_glows_where_it_peaks(view):
    brightness = view_of(BLUE, percept_peaking_at_upper_left(), view).sum(axis=2)
    rows, columns = np.nonzero(brightness == brightness.max())
    assert (rows.mean(), columns.mean()) == pytest.approx((120, 168), abs=3)


def test_the_foveated_view_has_the_size_of_the_picture():
    assert np.array_equal(view_of(BLUE, percept_peaking_at_upper_left(), "foveated"), BLUE // 2)


def test_mirroring_flips_the_picture_and_leaves_the_input_alone():
    pixels = BLUE.copy()
    pixels[:, :10] = 255
    before = pixels.copy()
    assert (annotate(pixels, Pose(), 90, mirror=True)[:, -10:] == 255).all()
    annotate(pixels, Pose(), 90)
    assert np.array_equal(pixels, before)


def test_an_unknown_view_gets_a_suggestion():
    with pytest.raises(InputError, match="Did you mean 'colour'"):
        view_of(BLUE, None, "color")


def test_head_at_rest_points_at_its_seat_in_the_mirror_too():
    blank, seat = np.full((200, 200, 3), 100, np.uint8), (0.8, 0.3)
    for mirror, x in [(False, 160), (True, 40)]:
        is_white = (annotate(blank, Pose(), 60, mirror=mirror, seat=seat)[:85] == 255).all(axis=2)
        assert np.argwhere(is_white).mean(axis=0) == pytest.approx((60, x), abs=10)
