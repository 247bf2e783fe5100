from itertools import islice

import cv2
import numpy as np
import pytest

from avatar_gaze import Config, open_source
from avatar_gaze.saliency.model import SaliencyModel
from tests.saliency.reference import Reference

PAPER = Config.preset("paper")


def drawn_frames(seed, height, width):
    """Random discs that each move their own way, on a mottled background."""
    random = np.random.default_rng(seed)
    background = cv2.resize(random.integers(70, 150, (9, 12, 3), np.uint8), (width, height))
    places, speeds = random.uniform(0, (width, height), (8, 2)), random.uniform(-5, 5, (8, 2))
    looks = [(int(random.integers(6, 30)), random.integers(0, 256, 3).tolist()) for _ in places]
    for step in range(2):
        frame = background.copy()
        for place, (radius, colour) in zip(places + step * speeds, looks, strict=True):
            cv2.circle(frame, place.astype(int).tolist(), radius, colour, -1)
        yield frame


def last_map(frames, gaze=(0.4, 0.6), config=PAPER):
    model = SaliencyModel(config, *frames[0].shape[:2])
    return [model(frame, gaze, continues=index > 0) for index, frame in enumerate(frames)][-1]


def correlation_with_reference(frames):
    reference, config = Reference(), PAPER.updated({"saliency.size": 0})
    expected = [reference(frame, (0.4, 0.6)) for frame in frames][-1]
    return np.corrcoef(last_map(frames, config=config).saliency.ravel(), expected.ravel())[0, 1]


@pytest.mark.parametrize(("seed", "size"), [(0, (480, 640)), (1, (368, 592)), (2, (336, 208))])
def test_paper_matches_the_reference_on_drawn_frames(seed, size):
    assert correlation_with_reference(list(drawn_frames(seed, *size))) > 0.99


@pytest.mark.parametrize("clip", ["webcam_signing", "people_walking", "cars", "sport_jump", "game_lander"])
def test_paper_matches_the_reference_on_real_frames(shared_data, clip):
    with open_source(shared_data / "clips" / f"{clip}.mp4") as source:
        frames = [cv2.resize(frame.pixels, (640, 480)) for frame in islice(source.frames(), 40, 42)]
    assert correlation_with_reference(frames) > 0.99


def test_there_are_72_maps_in_five_channels():
    maps = last_map(list(drawn_frames(0, 480, 640)))
    assert maps.features.shape == (72, 30, 40)
    assert all(channel.any() for channel in maps.channels.values())
    assert list(maps.channels) == ["intensity", "colour", "orientation", "flicker", "motion"]


@pytest.mark.parametrize("size", [(480, 640), (333, 517)])
@pytest.mark.parametrize("axis", [0, 1])
def test_a_mirrored_picture_gives_a_mirrored_map(size, axis):
    frames = list(drawn_frames(3, *size))
    plain = last_map(frames, (0.4, 0.4)).saliency
    mirrored = last_map([np.flip(frame, axis) for frame in frames], (0.6, 0.4) if axis else (0.4, 0.6))
    np.testing.assert_allclose(np.flip(mirrored.saliency, axis), plain, atol=0.03 * plain.max())


@pytest.mark.parametrize("colour", [(0, 0, 0), (128, 128, 128), (255, 0, 0)])
def test_a_uniform_picture_has_no_saliency(colour):
    assert not last_map([np.full((120, 160, 3), colour, np.uint8)] * 2).saliency.any()


def test_threads_do_not_change_the_map():
    frames = list(drawn_frames(4, 240, 320))
    shared = last_map(frames, config=PAPER.updated({"engine.threads": 3}))
    np.testing.assert_array_equal(shared.saliency, last_map(frames).saliency)
