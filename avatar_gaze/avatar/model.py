"""An avatar: a glTF scene, and the rig that makes it follow a pose."""

from dataclasses import replace

import numpy as np

from avatar_gaze.avatar.fitting import add_pivot, fitted
from avatar_gaze.avatar.framing import frame
from avatar_gaze.avatar.gltf import Gltf
from avatar_gaze.avatar.humanoid import EYES
from avatar_gaze.avatar.materials import CLAY, read_material
from avatar_gaze.avatar.nodes import Nodes
from avatar_gaze.avatar.parts import read_parts
from avatar_gaze.avatar.posing import Poser, Posture
from avatar_gaze.avatar.rig import Rig
from avatar_gaze.avatar.shapes import Shapes
from avatar_gaze.avatar.textures import Textures
from avatar_gaze.pose import Pose

_PARENT_BONES = {"neck": ("upperChest", "chest", "spine"), "head": ("neck", "upperChest", "chest", "spine")}


class Avatar:
    """Made by `load_avatar`. It holds no OpenGL objects and never changes, so threads may share it."""

    def __init__(self, gltf: Gltf, nodes: Nodes, shapes: Shapes, rig: Rig) -> None:
        self.gltf, self.nodes, self.shapes = gltf, nodes, shapes
        self.parts, self.joints = read_parts(gltf, nodes, rig.moving_morphs())
        textures = Textures(gltf)
        self.materials = {
            index: CLAY if index is None else read_material(gltf.root, index, textures)
            for index in dict.fromkeys(part.material for part in self.parts)
        }
        self.images = textures.images
        self._declared_bones = rig.idle_bones | rig.bones
        self.rig = fitted(rig, nodes, self.joints, self.parts, self.materials)
        self.turns_whole = "head" not in self.rig.bones
        if self.turns_whole:
            pivot = add_pivot(gltf, nodes, self.joints, self.parts)
            self.nodes = Nodes(gltf.root)
            self.rig = replace(self.rig, bones=self.rig.bones | {"head": pivot})
        self._poser = Poser(self.rig, self.nodes, shapes.rest_weights, self.materials)
        self.has_lowered_arms = bool(self._poser.lowered_arms)
        at_rest = self.world(self.posture(Pose()))
        self.framing = frame(self.rig, self.nodes, at_rest, self.joints, self.parts)

    def posture(self, pose: Pose) -> Posture:
        return self._poser.posture(pose)

    def world(self, posture: Posture) -> np.ndarray:
        """Every node's 4x4 matrix, in the space of `geometry`."""
        return self.rig.upright @ self.nodes.world(posture.rotations)

    def rest_offsets(self) -> dict[str, np.ndarray]:
        """Those of neck, head and eyes that it has: each from its parent bone, in the space of `geometry`."""
        bones, places = self._declared_bones, (self.rig.upright @ self.nodes.rest)[:, :3, 3]
        offsets = {}
        for bone in ("neck", "head", *EYES):
            if bone in bones:
                parents = [bones[name] for name in _PARENT_BONES.get(bone, ["head"]) if name in bones]
                if parents := parents or self.nodes.ancestors(bones[bone]):
                    offsets[bone] = places[bones[bone]] - places[parents[0]]
        return offsets
