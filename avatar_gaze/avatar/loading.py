"""From a file's name to an Avatar."""

from pathlib import Path

from avatar_gaze.avatar.folder import Folder
from avatar_gaze.avatar.gltf import Gltf
from avatar_gaze.avatar.model import Avatar
from avatar_gaze.avatar.names import rig_by_names
from avatar_gaze.avatar.nodes import Nodes
from avatar_gaze.avatar.shapes import Shapes
from avatar_gaze.avatar.vrm import rig_by_tables, vrm_version
from avatar_gaze.errors import AvatarError
from avatar_gaze.files import PathLike
from avatar_gaze.resources import BUILT_IN_HEAD

SUFFIXES = (".glb", ".gltf", ".vrm")


def load_avatar(path: PathLike | None = None, rig: PathLike | None = None) -> Avatar:
    file = BUILT_IN_HEAD if path is None else Path(path)
    try:
        folder = Folder(file)
        gltf = Gltf(folder.main, folder)
        nodes = Nodes(gltf.root)
        shapes = Shapes(gltf.root, nodes)
        found = rig_by_names(gltf.root, nodes, shapes)
        if vrm_version(gltf.root) is not None:
            found = rig_by_tables(gltf.root, nodes, shapes, found)
        return Avatar(gltf, nodes, shapes, found)
    except AvatarError as error:
        raise AvatarError(f"Cannot load the avatar {file}: {error}") from error
