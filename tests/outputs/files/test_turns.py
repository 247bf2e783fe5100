import numpy as np
import pytest

from avatar_gaze.avatar.rig.amounts import BREATH_LEAN, NECK_SHARE
from avatar_gaze.avatar.rig.humanoid import joint_rotations
from avatar_gaze.common.rotations import quaternion_of
from avatar_gaze.outputs.files.turns import angles_along, quaternions_of, spine_turns, turn
from avatar_gaze.pose import Pose

YAW, PITCH, ROLL, CHEST = np.random.default_rng(0).uniform(-1, 1, (4, 40)) * [[180], [89], [180], [20]]


def test_curves_turn_as_single_poses_do():
    turns = spine_turns((YAW, PITCH, ROLL), (CHEST, BREATH_LEAN), NECK_SHARE)
    for joint, matrices in turns.items():
        for index, quaternion in enumerate(quaternions_of(matrices)):
            pose = Pose(0, YAW[index], PITCH[index], ROLL[index], chest_yaw=CHEST[index], breath=1)
            assert quaternion == pytest.approx(quaternion_of(joint_rotations(pose, chest=True)[joint]))


def test_angles_come_back_from_where_they_point():
    assert np.allclose(angles_along(turn(YAW, PITCH)[:, :, 2]), (YAW, PITCH))
