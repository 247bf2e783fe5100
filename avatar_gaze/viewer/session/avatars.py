"""Loading an avatar, with all that is slow about it done before the window draws it."""

from pathlib import Path

from avatar_gaze.avatar import Avatar, load_avatar
from avatar_gaze.avatar.springs.swing import Swing
from avatar_gaze.common.files import PathLike
from avatar_gaze.pose import Pose
from avatar_gaze.viewer.memory import opening
from avatar_gaze.viewer.options import Options


def ready_avatar(path: PathLike | None, rig: PathLike | None = None) -> Avatar:
    avatar = load_avatar(path, rig)
    if avatar.springs.joints:  # their kernels compile at first use
        Swing(avatar).world(avatar.posture(Pose()), 0.0)
    return avatar


def first_avatar(options: Options) -> tuple[Avatar, Path | None]:
    """With its path, which the built-in head lacks. A remembered avatar does without a rig that is gone."""
    path = Path(options.avatar) if options.avatar else None
    if options.rig:
        with opening("rig", options):
            return ready_avatar(path, options.rig), path
    with opening("avatar", options):
        return ready_avatar(path), path
    return ready_avatar(None), None
