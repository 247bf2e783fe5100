"""Reading glTF, VRM and static meshes, and mapping a Pose onto their rigs. No OpenGL is needed."""

from avatar_gaze.avatar.loading import SUFFIXES, load_avatar
from avatar_gaze.avatar.model import Avatar
from avatar_gaze.avatar.rig.posing import Posture

__all__ = ["SUFFIXES", "Avatar", "Posture", "load_avatar"]
