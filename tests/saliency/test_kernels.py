"""Each kernel against the slow, obvious version."""

from itertools import islice

import numpy as np
import pytest

from avatar_gaze import Config, open_source
from avatar_gaze.saliency import features, normalisation, pyramid
from avatar_gaze.saliency.competition import Competition
from avatar_gaze.saliency.foveation import Retina
from tests.saliency import reference

SHAPES = [(2, 2), (3, 17), (23, 40), (45, 31), (64, 80), (121, 163)]


@pytest.fixture(params=[*SHAPES, "real"], ids=str)
def picture(request):
    if request.param != "real":
        return np.random.default_rng(request.param).integers(0, 256, (*request.param, 3), np.uint8)
    with open_source(request.getfixturevalue("shared_data") / "clips" / "sport_jump.mp4") as source:
        return pyramid.resize_picture(next(islice(source.frames(), 10, None)).pixels, (91, 157))


@pytest.fixture
def planes(picture):
    return np.ascontiguousarray(picture.transpose(2, 0, 1), np.float32)


def empty(count, shape):
    return np.empty((count, *shape), np.float32)


def test_split_planes(picture, planes):
    split = np.empty_like(planes)
    features.split_planes(picture, split)
    np.testing.assert_array_equal(split, planes)


def test_reduce(planes):
    coarse = empty(3, [(side + 1) // 2 for side in planes.shape[1:]])
    pyramid.reduce(planes, coarse)
    np.testing.assert_allclose(coarse, [reference.reduce(plane) for plane in planes], atol=1e-3)


def test_enlarge(planes):
    shape = 3 * planes.shape[1] + 1, 2 * planes.shape[2]
    fine = empty(3, shape)
    pyramid.enlarge(planes, fine)
    np.testing.assert_allclose(fine, [reference.enlarge(plane, shape) for plane in planes], atol=1e-3)


def test_colour_opponents(planes):
    expected = reference.opponents(*planes.astype(float))
    features.to_opponents(planes, False)
    # A pixel exactly at a tenth of the brightest may round to either side.
    assert np.isclose(planes, expected, atol=1e-2).mean() > 0.999


def test_gabor_energy(planes):
    energy = empty(4, planes.shape[1:])
    features.gabor_energy(planes[0], energy)
    expected = [reference.gabor_energy(planes[0], across) for across in reference.ACROSS_STRIPES]
    np.testing.assert_allclose(energy, expected, atol=1e-2)


@pytest.mark.parametrize("inputs", [1, 4], ids=["from intensity", "from gabor"])
def test_reichardt(planes, inputs):
    now, before = planes[[0, 1, 2, 0][:inputs]], planes[[1, 2, 0, 2][:inputs]]
    motion = empty(4, planes.shape[1:])
    features.reichardt(now, before, motion)
    for angle, across in enumerate(reference.ACROSS_STRIPES):
        expected = reference.reichardt(now[angle % inputs], before[angle % inputs], across)
        np.testing.assert_allclose(motion[angle], expected, atol=1e-2)


def test_flicker_is_the_change_since_the_last_frame(planes):
    now, remembered, change = planes.copy()
    features.flicker(now, remembered, change)
    np.testing.assert_array_equal(change, np.abs(planes[0] - planes[1]))
    np.testing.assert_array_equal(remembered, now)


@pytest.mark.parametrize("sign", [-1, 0, 1])
def test_contrast(planes, sign):
    difference = planes[:1] - planes[1:2]
    normalisation.contrast(planes[:1], planes[1:2], sign)
    np.testing.assert_array_equal(planes[1:2], np.maximum(sign * difference, 0) if sign else abs(difference))


def test_scaling_stretches_contrast_and_blanks_noise(planes):
    planes[2] /= 1000
    expected = [reference.to_unit(plane) for plane in planes]
    normalisation.scale_to_unit(planes, 0.5)
    np.testing.assert_allclose(planes, expected, atol=1e-5)
    assert not planes[2].any()


@pytest.mark.parametrize("iterations", [1, 10])
def test_competition(planes, iterations):
    maps = np.float32([reference.to_unit(plane) ** 6 for plane in planes])
    expected = np.array([reference.compete(plane, iterations) for plane in maps])
    Competition(maps.shape[1:], Config().updated({"competition.iterations": iterations}).competition)(maps)
    np.testing.assert_allclose(maps, expected, atol=0.02 * expected.max() + 1e-4)


@pytest.mark.parametrize("gaze", [(0.5, 0.5), (0.1, 0.8), (1.2, -0.1)])
def test_foveation(picture, gaze):
    planes = pyramid.resize_picture(picture, (48, 112)).transpose(2, 0, 1).astype(np.float32, "C")
    expected = [reference.foveate(plane, gaze, 0.05, 0.04) for plane in planes]
    Retina(0, (3, 7)).foveate(planes, gaze, 0.05, 0.04)
    np.testing.assert_allclose(planes, expected, atol=1e-2)
