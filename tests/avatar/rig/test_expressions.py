import pytest
from pytest import approx

from avatar_gaze.pose import Pose
from tests.avatar.dolls import MESH_NODE, SHAPES, doll, vrm_0, vrm_1, weights_of


def weights(avatar, **curves):
    return avatar.posture(Pose(**curves)).weights[MESH_NODE]


def speaking_vrm_1(vowels, **fields):
    builder = vrm_1()
    for shape, vowel in enumerate(vowels.split(), 2):
        binds = [{"node": MESH_NODE, "index": shape, "weight": 1}]
        builder["extensions"]["VRMC_vrm"]["expressions"]["preset"][vowel] = {
            "morphTargetBinds": binds,
            **fields,
        }
    return builder


def test_a_vrm_speaks_by_its_own_vowels(load):
    old = vrm_0()
    old["extensions"]["VRM"]["blendShapeMaster"]["blendShapeGroups"] += [
        {"presetName": vowel, "binds": [{"mesh": 0, "index": shape}]}
        for shape, vowel in enumerate("aiueo", 2)
    ]
    for builder in (old, speaking_vrm_1("aa ih ou ee oh")):
        spoken = weights(load(builder), mouth_aa=0.1, mouth_ih=0.2, mouth_ou=0.3, mouth_oh=0.4)
        assert spoken[2:] == approx([0.1, 0.2, 0.3, 0, 0.4])


def test_ah_stands_in_for_a_vowel_that_is_missing(load):
    assert weights(load(speaking_vrm_1("aa ih")), mouth_oh=1)[2:4] == approx([0.7, 0])


def test_a_mouth_that_is_open_or_shut_shows_the_strongest_vowel(load):
    avatar = load(speaking_vrm_1("aa ih", isBinary=True))
    assert weights(avatar, mouth_aa=0.15, mouth_ih=0.25)[2:4] == approx([0, 1])
    assert not weights(avatar, mouth_aa=0.1).any()


def test_a_vowel_overrides_the_blink_as_the_file_says(load):
    assert weights(load(speaking_vrm_1("aa", overrideBlink="block")), mouth_aa=0.3, blink=1)[0] == 0


@pytest.mark.parametrize("owner", ["meshes", "nodes"])
def test_blinks_saved_shut_are_open_at_rest_and_other_shapes_keep_their_weight(load, owner):
    builder = doll(shapes=[*SHAPES[:2], "eyesClosed", "fangs"])
    builder[owner][-1]["weights"] = [1, 0.8, 1, 1, 0, 0, 0]
    avatar = load(builder)
    assert weights(avatar)[:4] == approx([0, 0, 0, 1])
    assert weights(avatar, blink=1)[:4] == approx([1, 1, 0, 1])


def test_heavy_lids_stay_heavy_and_shut_no_further_than_others(load):
    builder = vrm_1()
    builder["meshes"][0]["weights"] = [0.2, 0.2, 0, 0, 0, 0, 0]
    assert [weights(load(builder), blink=blink)[0] for blink in (0, 1)] == approx([0.2, 1])


def test_shapes_may_be_named_on_their_accessors(load):
    builder = doll(shapes=[])
    for name, target in zip(SHAPES, builder["meshes"][0]["primitives"][-1]["targets"], strict=True):
        builder["accessors"][target["POSITION"]]["name"] = f"Face.{name}"
    assert weights_of(load(builder), Pose(blink=1))["eyeBlinkRight"] == 1


def test_minus_one_in_a_morph_target_means_absent(load):
    builder = vrm_0()
    for target in builder["meshes"][0]["primitives"][0]["targets"]:
        target["NORMAL"] = -1
    builder["meshes"][0]["primitives"][0]["targets"][1]["POSITION"] = -1
    assert list(load(builder).parts[0].morphs) == [0]


@pytest.mark.parametrize(("axis", "offset", "scale"), [("S", (0.1, 0), (2, 1)), ("T", (0, 0.25), (1, 0.5))])
def test_vrm_0_slides_a_texture_along_one_axis(load, axis, offset, scale):
    builder = vrm_0()
    builder["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"] = builder.texture([[(0, 0, 0)]])
    value = {
        "materialName": "skin",
        "propertyName": f"_MainTex_ST_{axis}",
        "targetValue": [2, 0.5, 0.1, 0.25],
    }
    builder["extensions"]["VRM"]["blendShapeMaster"]["blendShapeGroups"][0]["materialValues"] = [value]
    slid = load(builder).posture(Pose(blink=1)).materials[0].maps["base"]
    assert (*slid.offset, *slid.scale) == approx((*offset, *scale))
