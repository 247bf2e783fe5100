"""The measures that the experiments rest on. Their full runs take minutes, and are not tests."""

import numpy as np

from tools.experiments.competition import after, peaked_map
from tools.experiments.foveated_video import size_ratios
from tools.experiments.frequency import frequency_content
from tools.experiments.landscape import landscape, speckled


def test_competition_raises_a_lone_peak_and_lowers_equal_ones():
    assert after(peaked_map(others=0.5), 12).max() > 1
    assert after(peaked_map(others=1), 12).max() < 0.3


def test_frequency_content_counts_a_grating_only_if_it_is_visible():
    def grating(contrast):
        line = 128 * (1 + contrast * np.sin(2 * np.pi * np.arange(256) / 32))
        return np.broadcast_to(line[:, np.newaxis], (256, 256, 3))

    faint, clear = (frequency_content(grating(contrast)) for contrast in (0.005, 0.02))
    assert faint.shape == (16, 16)
    assert (5 * faint[8, 8], 5 * clear[8, 8]) == (1, 3)  # the mean, then also the grating's two coefficients


def test_speckle_covers_the_share_that_is_asked_for():
    picture, _ = landscape()
    assert 0.28 < (speckled(picture, 0.3, coloured=True, seed=0) != picture).any(axis=2).mean() < 0.32


def test_a_foveated_video_is_smaller():
    assert min(size_ratios("demo", seconds=0.2)) > 1.1
