import numpy as np
import pytest
from pytest import approx

from avatar_gaze.pose import Pose
from tests.avatar.builder import SQUARE, SQUARE_FACES, Builder
from tests.avatar.dolls import MESH_NODE, SHAPE, aim_of, vrm_0, vrm_1, weights_of

EXACT = '[eyes]\nranges = "file"'


@pytest.mark.parametrize("version", [vrm_0, vrm_1])
@pytest.mark.parametrize("output", [10, 0.5, 0])
def test_narrow_ranges_are_widened_unless_the_files_own_are_asked_for(load, version, output):
    pose = Pose(eye_yaw=20, eye_pitch=-10)
    assert aim_of(load(version(output=output)), pose, "leftEye") == approx((16, -8), abs=1e-4)
    exact = aim_of(load(version(output=output), EXACT), pose, "leftEye")
    assert exact == approx((20 * output / 90, -10 * output / 90), abs=1e-4)


@pytest.mark.parametrize("output", [1, 0.01])
def test_look_shapes_reach_their_end_within_the_gaze(load, output):
    assert weights_of(load(vrm_1("expression", 90, output)), Pose(eye_yaw=30))["pupilsRight"] == approx(1)


def test_a_pupil_stops_short_of_the_corner_of_its_socket(load):
    builder = vrm_1()
    builder.square(translation=[0.106, 1.64, 0.125], scale=[0.05, 0.02, 1])  # 6 mm beside the left pupil
    builder["scenes"][0]["nodes"].append(len(builder["nodes"]) - 1)
    avatar = load(builder)
    assert 10 < -aim_of(avatar, Pose(eye_yaw=-40), "leftEye")[0] < np.degrees(np.arcsin(0.006 / 0.02))
    assert aim_of(avatar, Pose(eye_yaw=40), "leftEye")[0] == approx(24, abs=1e-4)


def test_vrm_0s_look_curves_are_followed(load):
    builder = vrm_0()
    square_law = [0, 0, 0, 0, 1, 1, 2, 2]
    builder["extensions"]["VRM"]["firstPerson"]["lookAtVerticalUp"] |= {"curve": square_law, "xRange": 40}
    for rig in (EXACT, None):
        assert aim_of(load(builder, rig), Pose(eye_pitch=20), "leftEye")[1] == approx(2.5, abs=1e-3)


def test_a_painted_iris_that_hardly_slides_is_drawn_further(load):
    builder = Builder()
    builder.square(scale=[9, 9, 1])
    pair = np.vstack([SQUARE - (3, 0, 0), np.add(SQUARE, (3, 0, 0))])
    iris = builder.primitive(pair, [*SQUARE_FACES, *SQUARE_FACES + 4]) | {
        "targets": [{"POSITION": builder.array([(0.5, 0, 0)] * 8)}]
    }
    builder.add(
        "nodes",
        translation=[0, 0, 0.1],
        mesh=builder.add("meshes", primitives=[iris], extras={"targetNames": ["lookLeft"]}),
    )
    assert [load(builder, rig).parts[1].morphs[0][0, 0, 0] for rig in (None, EXACT)] == approx([1, 0.5])


@pytest.mark.parametrize(("folds", "rig", "look"), [(True, None, 0), (True, EXACT, 1), (False, None, 1)])
def test_a_look_does_not_pull_out_an_iris_that_the_blink_folds_away(load, folds, rig, look):
    builder = vrm_1("expression", 30, 1)
    if folds:
        blink = builder["extensions"]["VRMC_vrm"]["expressions"]["preset"]["blink"]
        blink["morphTargetBinds"].append({"node": MESH_NODE, "index": SHAPE["pupilsDown"], "weight": 1})
    avatar = load(builder, rig)
    assert weights_of(avatar, Pose(eye_yaw=30))["pupilsRight"] == approx(1)
    assert weights_of(avatar, Pose(eye_yaw=30, blink=1))["pupilsRight"] == approx(look)
