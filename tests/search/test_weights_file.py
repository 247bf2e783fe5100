import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from avatar_gaze import AvatarGazeError, Config
from avatar_gaze.config.feature_names import MAP_NAMES
from avatar_gaze.search import load_weights, save_weights, scan
from tests.search.discs import is_on, red_among_white

VERSION_1 = Path(__file__).parents[1] / "fixtures" / "weights-v1.json"
TEXT = VERSION_1.read_text()


def document(**changes):
    return json.dumps(json.loads(TEXT) | changes)


def test_a_file_of_version_1_still_opens_and_finds_red_discs():
    weights = load_weights(VERSION_1)
    assert weights == json.loads(TEXT)["weights"]
    picture, _, places = red_among_white(seed=50)
    assert is_on(
        scan(picture, Config.preset("itti1998").updated({"saliency.weights": weights})).fixations[0],
        places[0],
    )


@given(weights=st.dictionaries(st.sampled_from(MAP_NAMES), st.floats(1e-6, 1000), min_size=1))
def test_weights_round_trip(tmp_path, weights):
    save_weights(weights, tmp_path / "weights.json")
    assert load_weights(tmp_path / "weights.json") == weights


@pytest.mark.parametrize(
    "raw",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.upper().encode(),
    ],
    ids=["byte-order mark", "UTF-16", "Windows line ends", "upper case"],
)
def test_a_file_saved_by_another_editor_gives_the_same_weights(tmp_path, raw):
    (tmp_path / "weights.json").write_bytes(raw)
    assert load_weights(tmp_path / "weights.json") == load_weights(VERSION_1)


DAMAGE = {
    "empty": ("", "not valid JSON"),
    "cut off": (TEXT[:200], "not valid JSON"),
    "a list": ("[1, 2]", "not a weights file"),
    "a take": (document(format="avatar-gaze-take"), "not a weights file"),
    "newer": (document(version=2), "version 2, from a newer"),
    "no version": (document(version=None), "no valid format version"),
    "mistyped key": (TEXT.replace('"weights":', '"wieghts":'), "Did you mean 'weights'"),
    "mistyped map": (document(weights={"red_gren_c2_s5": 1}), "Did you mean 'red_green_c2_s5'"),
    "negative": (document(weights={"red_green_c2_s5": -1}), "red_green_c2_s5.*from 0 to 1000"),
    "not a number": (document(weights={"red_green_c2_s5": float("nan")}), "red_green_c2_s5.*nan"),
    "decimal comma": (document(weights={"red_green_c2_s5": "1,5"}), "decimal point"),
    "all zero": (document(weights={"red_green_c2_s5": 0}), "above 0"),
    "no table": (document(weights=[1, 2]), "needs a table"),
    "a map twice": (TEXT.replace("intensity_c2_s6", "Intensity_c2_s5"), "'intensity_c2_s5' twice"),
}


@pytest.mark.parametrize(("text", "cause"), DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_file_is_refused_by_name_and_cause(tmp_path, text, cause):
    (tmp_path / "bad.json").write_text(text)
    with pytest.raises(AvatarGazeError, match=f"bad.json.*{cause}"):
        load_weights(tmp_path / "bad.json")


@given(start=st.integers(0, len(TEXT)), length=st.integers(0, 40), junk=st.binary(max_size=6))
def test_any_damage_gives_usable_weights_or_our_own_error(tmp_path, start, length, junk):
    path = tmp_path / "weights.json"
    path.write_bytes(TEXT[:start].encode() + junk + TEXT[start + length :].encode())
    try:
        weights = load_weights(path)
    except AvatarGazeError as error:
        assert str(path) in str(error)
    else:
        assert dict(Config().updated({"saliency.weights": weights}).saliency.weights) == weights
