import numpy as np
import pytest
from PIL import Image

from avatar_gaze import AvatarGazeError, Config, GazeEngine
from avatar_gaze.config.feature_names import MAP_NAMES
from avatar_gaze.search import scan, train
from avatar_gaze.search.examples import Example, find_examples
from avatar_gaze.search.training import target_margins
from avatar_gaze.search.weights import by_feature
from tests.search.discs import is_on, red_among_white

PICTURE, MASK, _ = red_among_white(seed=0)


@pytest.fixture(scope="module")
def red_weights():
    return train(red_among_white(seed)[:2] for seed in range(6))


def test_the_margin_is_the_inside_peak_less_the_outside_peak_over_the_range():
    maps = np.array([[[9, 3], [1, 5]], [[2, 6], [2, 2]], [[4, 4], [4, 4]]], np.float32)
    one_pixel = np.zeros((32, 32), bool)
    one_pixel[3, 5] = True
    assert target_margins(maps, one_pixel).tolist() == [0.5, -1, 0]


def test_training_on_red_discs_promotes_the_red_green_maps(red_weights):
    assert list(red_weights) == list(MAP_NAMES[:42])
    assert min(red_weights.values()) == 0
    assert np.mean(list(red_weights.values())) == pytest.approx(1, abs=1e-3)
    means = by_feature(red_weights)
    assert max(means, key=means.get) == "red_green"


@pytest.mark.parametrize("combination", ["naive", "global", "iterative"])
def test_weights_turn_a_scan_to_the_target_under_every_normalisation(red_weights, combination):
    picture, _, (red, white) = red_among_white(seed=100, distractors=1)
    config = Config.preset("itti1998").updated({"saliency.combination": combination})
    assert is_on(scan(picture, config).fixations[0], white)
    assert is_on(scan(picture, config.updated({"saliency.weights": red_weights})).fixations[0], red)


def test_the_global_normalisation_keeps_weights_between_channels():
    slight = {name: 1 if name.startswith("red_green") else 0.01 for name in MAP_NAMES[:42]}
    picture, _, (red, _) = red_among_white(seed=100, distractors=1)
    assert is_on(
        scan(picture, Config.preset("itti1998").updated({"saliency.weights": slight})).fixations[0], red
    )


@pytest.mark.parametrize("seed", [100, 101])
def test_a_live_avatar_trained_on_red_discs_prefers_one_to_a_brighter_distractor(red_weights, seed):
    picture, _, places = red_among_white(seed, distractors=1)

    def shares_of_red_and_white(config):
        engine = GazeEngine(config)
        poses = [engine.step(picture, frame / 15) for frame in range(30)][10:]
        gaze = np.array([(pose.gaze_x * 640, pose.gaze_y * 480) for pose in poses])
        return [np.mean(np.hypot(*(gaze - place).T) < 50) for place in places]

    red, white = shares_of_red_and_white(Config())
    assert white > red
    red, white = shares_of_red_and_white(Config().updated({"saliency.weights": red_weights}))
    assert red > 0.6 > white


def test_maps_that_were_not_trained_keep_the_mean_weight():
    def flicker(weights):
        engine = GazeEngine(Config().updated({"saliency.weights": weights}))
        engine.step(red_among_white(0, distractors=0)[0], 0)
        engine.step(red_among_white(1, distractors=0)[0], 0.03)
        return engine.percept.channels["flicker"]

    assert flicker({}).any()
    assert np.allclose(flicker({"red_green_c2_s5": 8, "intensity_c2_s5": 0}), flicker({}))


def on_transparency():
    layer = np.zeros((*MASK.shape, 4), np.uint8)
    layer[..., 3] = MASK * 255
    return Image.fromarray(layer)


MASK_FORMS = {
    "one-bit.png": Image.fromarray(MASK),
    "labels.png": Image.fromarray(MASK.astype(np.uint8)),
    "16-bit-labels.png": Image.fromarray(MASK.astype(np.uint16)),
    "blue.png": Image.fromarray(MASK[..., np.newaxis] * np.uint8([0, 0, 200])),
    "black-on-transparent.png": on_transparency(),
    "lossy.jpg": Image.fromarray(MASK * np.uint8(255)),
}


@pytest.mark.parametrize("name", MASK_FORMS)
def test_masks_are_read_however_they_were_painted(name, tmp_path):
    MASK_FORMS[name].save(tmp_path / name)
    assert np.array_equal(Example(PICTURE, tmp_path / name).load()[1], MASK)


@pytest.mark.parametrize(
    ("mask", "cause"),
    [
        (MASK[:100], "640x100, but its picture is 640x480"),
        (~MASK, "white on the targets"),
        (MASK & False, "No mask"),
    ],
)
def test_an_unusable_mask_is_refused(mask, cause):
    with pytest.raises(AvatarGazeError, match=cause):
        train([(PICTURE, mask)])


def test_pictures_without_a_mask_or_a_target_are_left_out_with_a_warning(examples, caplog):
    (examples / "0.mask.png").unlink()
    (examples / "1.mask.png").rename(examples / "1.MASK.PNG")
    Image.fromarray(MASK & False).save(examples / "2.mask.png")
    assert [example.picture.name for example in find_examples(examples)] == ["1.png", "2.png", "3.png"]
    assert train(examples) == train(red_among_white(seed)[:2] for seed in (1, 3))
    assert "no mask, such as 0.png" in caplog.text
    assert "marks no target" in caplog.text
