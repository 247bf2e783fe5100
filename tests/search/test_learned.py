"""Stills under the preset `learned`, and patterns among the pictures of `scan`."""

import json
from math import dist

import numpy as np
import pytest
from PIL import Image

from avatar_gaze import Config
from avatar_gaze.search import saliency_map, scan
from avatar_gaze.search.human_fixations import find_viewings, score_viewings
from tests.scenes import RED, disc, mottled, plain, portrait

LEARNED = Config.preset("learned")
SCENE = disc(portrait(mottled(), (0.8, 0.3)), (0.3, 0.7), RED, 12)


def test_a_face_comes_before_a_brighter_thing():
    first, *others = scan(SCENE, LEARNED, shifts=5).fixations
    assert dist(first[:2], (256, 72)) < 20
    assert min(dist(other[:2], (96, 168)) for other in others) < 20


def test_a_mirrored_picture_gives_the_mirrored_map():
    np.testing.assert_allclose(
        saliency_map(SCENE[:, ::-1], LEARNED)[:, ::-1], saliency_map(SCENE, LEARNED), atol=0.02
    )


@pytest.mark.parametrize("grey", [0, 128, 255])
def test_a_blank_picture_has_no_fixations(grey):
    assert scan(plain(grey), LEARNED).fixations == []


def test_the_prior_predicts_people_s_fixations(shared_data):
    scores = score_viewings(find_viewings(shared_data / "stills")[::12], LEARNED)
    assert scores["saliency"].nss > 1.8


def test_scan_expands_a_pattern_itself(tmp_path, run, refusal):
    folder = tmp_path / "shots [1]"
    folder.mkdir()
    for name in ("b.png", "a.png", "c.jpg", ".hidden.png"):
        Image.fromarray(SCENE[::4, ::4]).save(folder / name)
    lines = run("scan", folder / "*.png", "--json", "--shifts", 1).splitlines()
    assert [json.loads(line)["image"] for line in lines] == [str(folder / "a.png"), str(folder / "b.png")]
    assert "No file matches" in refusal("scan", folder / "*.gif")
