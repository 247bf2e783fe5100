"""2003, section 3, and what it takes from 1998 and 2001."""

import numpy as np
import pytest

from avatar_gaze import Config
from avatar_gaze.attention.relevance import ChangeRelevance
from avatar_gaze.config.feature_names import SCALE_PAIRS
from avatar_gaze.saliency.competition import Competition
from avatar_gaze.saliency.features import flicker, gabor_energy, reichardt, to_opponents
from avatar_gaze.saliency.global_peaks import promote_lone_peaks
from avatar_gaze.saliency.model import SaliencyModel, foveated
from avatar_gaze.saliency.normalisation import contrast
from tests.scenes import HEIGHT, RED, WIDTH, disc, mottled

PAPER = Config.preset("paper")


def opponents(*colours, yellow_1998=False):
    """I, R - G and B - Y of the last colour. A hue equal to the intensity is 85."""
    planes = np.float32(colours).T.reshape(3, 1, -1).copy()
    to_opponents(planes, yellow_1998)
    return planes[:, 0, -1]


@pytest.mark.parametrize(
    ("colour", "expected"),
    [
        ((255, 0, 0), (85, 3 * 85, 0)),
        ((0, 255, 0), (85, -3 * 85, 0)),
        ((0, 0, 255), (85, 0, 3 * 85)),
        ((255, 255, 0), (170, 0, -3 * 85)),
        ((240, 120, 0), (120, 1.5 * 85, -1 * 85)),
        ((60, 30, 0), (30, 1.5 * 85, -1 * 85)),
        ((255, 255, 255), (255, 0, 0)),
        ((0, 0, 0), (0, 0, 0)),
    ],
)
def test_the_colour_channels(colour, expected):
    assert opponents(colour) == pytest.approx(expected, abs=1e-3)


def test_the_yellow_of_1998_is_half_as_strong():
    assert opponents((255, 255, 0), yellow_1998=True)[2] == pytest.approx(-1.5 * 85)


@pytest.mark.parametrize(("red", "has_hue"), [(57, False), (63, True)])
def test_hue_is_zero_below_a_tenth_of_the_peak_intensity(red, has_hue):
    assert (opponents((200, 200, 200), (red, 0, 0))[1] > 0) == has_hue


@pytest.mark.parametrize(("index", "degrees"), list(enumerate((0, 45, 90, 135))))
def test_each_gabor_filter_answers_its_own_stripes_with_their_amplitude(index, degrees):
    down, right = np.mgrid[:32, :32]
    across = down * np.cos(np.radians(degrees)) + right * np.sin(np.radians(degrees))
    energy = np.empty((4, 32, 32), np.float32)
    gabor_energy(np.float32(100 + 40 * np.cos(2 * np.pi * across / 7)), energy)
    assert energy[index, 16, 16] == pytest.approx(40, rel=0.1)
    assert np.delete(energy[:, 16, 16], index).max() < 20


def test_flicker_counts_lights_going_off_as_well_as_on():
    change = np.empty((1, 2), np.float32)
    flicker(np.float32([[130, 60]]), np.float32([[100, 100]]), change)
    assert change.tolist() == [[30, 40]]


@pytest.mark.parametrize(
    ("before", "now", "expected"),
    [
        ((20, 4), (5, 10), abs(5 * 4 - 20 * 10)),
        ((20, 4), (40, 8), 0),
        ((1, 1), (1, 4.1), 3.1),
        ((1, 1), (1, 3.9), 0),
    ],
    ids=["moving", "only brighter", "above the threshold of 3", "below it"],
)
def test_equation_1(before, now, expected):
    motion = np.empty((4, 2, 1), np.float32)
    reichardt(np.float32(now).reshape(1, 2, 1), np.float32(before).reshape(1, 2, 1), motion)
    # The two cells share the detector between them, and the product is brought back to grey levels.
    assert motion[0].sum() * 128 == pytest.approx(expected, abs=1e-3)
    assert not motion[2].any()


def test_equations_2_to_7_take_absolute_differences_at_six_pairs_of_scales():
    assert set(SCALE_PAIRS) == {(2, 5), (2, 6), (3, 6), (3, 7), (4, 7), (4, 8)}
    surround = np.float32([[[50, 50]]])
    contrast(np.float32([[[80, 10]]]), surround, 0)
    assert surround.tolist() == [[[30, 40]]]


def competed(values, **settings):
    maps = np.float32([values])
    Competition(maps.shape[1:], PAPER.updated({"competition": settings}).competition)(maps)
    return maps[0]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"iterations": 1}, 0),
        ({"iterations": 1, "inhibition": 1}, 1 + 0.5**2 - 1 - 0.02),
        ({"inhibition": 0.5}, 1 - 10 * 0.02),
    ],
    ids=["inhibition wins", "one round", "ten rounds of the constant alone"],
)
def test_equation_8_on_a_uniform_map(settings, expected):
    assert competed(np.ones((30, 40)), **settings) == pytest.approx(expected, abs=0.01)


def test_equation_8_on_one_cell_has_the_gaussians_of_2001():
    lone = np.zeros((101, 101))
    lone[50, 50] = 1
    inside = 0.9545**2  # of the broad Gaussian, which the border cuts at two sigmas
    excitation, inhibition = 0.5**2 / (2 * np.pi * 2.02**2), 1.5**2 / (2 * np.pi * 25.25**2) / inside
    assert competed(lone, iterations=1)[50, 50] == pytest.approx(1 + excitation - inhibition - 0.02, abs=1e-4)


def test_the_global_operator_of_1998_squares_the_lead_of_the_highest_peak():
    maps = np.zeros((1, 9, 9), np.float32)
    maps[0, (1, 4, 7), (1, 4, 7)] = 1, 0.5, 0.3
    promote_lone_peaks(maps)
    assert maps.max() == pytest.approx((1 - 0.4) ** 2)


def test_equation_14_is_a_third_of_the_five_channels_at_scale_4():
    model = SaliencyModel(PAPER, HEIGHT, WIDTH)
    model(disc(mottled(), (0.3, 0.5), RED))
    maps = model(disc(mottled(), (0.32, 0.5), RED), continues=True)
    assert maps.saliency.shape == (480 // 2**4, 640 // 2**4)
    assert sum(channel.any() for channel in maps.channels.values()) >= 3
    assert maps.saliency == pytest.approx(sum(maps.channels.values()) / 3, rel=1e-5)


def test_the_fovea_is_a_sharp_disc_of_5_degrees():
    picture = np.random.default_rng(0).integers(0, 256, (480, 640, 3), np.uint8)
    is_sharp = (foveated(picture, (0.5, 0.5), PAPER) == picture).all(axis=2)
    assert is_sharp[240].sum() == pytest.approx(2 * 320 * np.tan(np.radians(2.5)), abs=2)


@pytest.mark.parametrize(("change", "expected"), [(0, 0.05), (10, 0.525), (-10, 0.525), (60, 1), (-60, 1)])
def test_relevance_rises_with_change_whether_lighter_or_darker(change, expected):
    relevance = ChangeRelevance()
    relevance(np.float32([100]), 0, PAPER.relevance)
    assert relevance(np.float32([100 + change]), 1 / 30, PAPER.relevance) == pytest.approx(expected)


def test_the_sliding_average_takes_a_quarter_of_each_frame():
    relevance = ChangeRelevance()
    *_, second = (relevance(np.float32([grey]), 1 / 30, PAPER.relevance) for grey in (100, 120, 120))
    assert second == pytest.approx(0.05 + 0.95 * 0.75, abs=0.002)
