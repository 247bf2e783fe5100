"""A player of GLB animations that shares no code with ours, and a small avatar to export."""

import json
import struct

import numpy as np
from PIL import Image
from pyglm import glm

OFFSETS = {
    "Neck": np.array([0, 0.3, -0.02]),
    "Head": np.array([0, 0.2, 0.01]),
    "LeftEye": np.array([0.05, 0.1, 0.12]),
    "RightEye": np.array([-0.05, 0.1, 0.12]),
}


class Player:
    """It plays at the times `at`, or else at every key."""

    def __init__(self, path, at=None):
        content = path.read_bytes()
        magic, version, total, length = struct.unpack_from("<4sIII", content)
        assert (magic, version, total, length % 4) == (b"glTF", 2, len(content), 0)
        self.document, self._binary = json.loads(content[20 : 20 + length]), content[28 + length :]
        self.nodes = self.document["nodes"]
        (animation,) = self.document["animations"]
        self.keys = {}
        for channel in animation["channels"]:
            sampler, target = animation["samplers"][channel["sampler"]], channel["target"]
            times = self._floats(sampler["input"])
            assert (np.diff(times) > 0).all()
            self.keys[target["node"], target["path"]] = (
                times,
                self._floats(sampler["output"]).reshape(len(times), -1),
            )
        self.times = (
            np.unique(np.concatenate([times for times, _ in self.keys.values()])) if at is None else at
        )
        self.tracks = {
            track: np.stack([np.interp(self.times, times, column) for column in values.T], axis=1)
            for track, (times, values) in self.keys.items()
        }

    def view(self, index):
        view = self.document["bufferViews"][index]
        return self._binary[view["byteOffset"] :][: view["byteLength"]]

    def named(self, name):
        return [node.get("name") for node in self.nodes].index(name)

    def turn(self, node, sample):
        """From the node's rest pose, in the world."""
        return np.array(glm.mat3_cast(self._world(node, sample) * glm.inverse(self._world(node, None))))

    def weights(self, shape):
        """The curve of the morph target with this name, on the first mesh that has it."""
        for (node, path), values in self.tracks.items():
            if path == "weights":
                names = self.document["meshes"][self.nodes[node]["mesh"]]["extras"]["targetNames"]
                if shape in names:
                    return values[:, names.index(shape)]
        raise KeyError(shape)

    def _world(self, node, sample):
        moved = sample is not None and (node, "rotation") in self.tracks
        rest = self.nodes[node].get("rotation", (0, 0, 0, 1))
        x, y, z, w = map(float, self.tracks[node, "rotation"][sample] if moved else rest)
        parents = [index for index, entry in enumerate(self.nodes) if node in entry.get("children", ())]
        return (self._world(parents[0], sample) if parents else glm.quat()) * glm.normalize(
            glm.quat(w, x, y, z)
        )

    def _floats(self, accessor):
        return np.frombuffer(self.view(self.document["accessors"][accessor]["bufferView"]), "<f4")


def write_puppet(folder, neck=True):
    """A .gltf with its files beside it. Its head has a `matrix`, and its eyes have rest rotations."""
    corners = np.array([[-0.1, 0, 0.1], [0.1, 0, 0.1], [0, 0.2, 0.1]], "<f4")
    (folder / "puppet.bin").write_bytes(corners.tobytes())
    Image.new("RGB", (2, 2), "tan").save(folder / "my skin.png")
    primitive = {
        "attributes": {"POSITION": 0, "TEXCOORD_0": 1},
        "material": 0,
        "targets": [{"POSITION": 0}] * 2,
    }
    nodes = [
        {"name": "Chest", "translation": [0, 1, 0], "children": [5 if neck else 1]},
        {"name": "Head", "matrix": [*np.eye(4)[:3].flat, *OFFSETS["Head"], 1], "children": [2, 3, 4]},
        {"name": "LeftEye", "translation": [*OFFSETS["LeftEye"]], "rotation": [0.5, 0.5, 0.5, 0.5]},
        {"name": "RightEye", "translation": [*OFFSETS["RightEye"]], "rotation": [0, 1, 0, 0]},
        {"name": "Face", "mesh": 0},
    ]
    if neck:
        nodes.append({"name": "Neck", "translation": [*OFFSETS["Neck"]], "children": [1]})
    for eye in nodes[2:4]:
        eye["mesh"] = 1
    floats = {"bufferView": 0, "componentType": 5126, "count": 3}
    document = {
        "asset": {"version": "2.0", "copyright": "The puppet's maker"},
        "scenes": [{"nodes": [0]}],
        "nodes": nodes,
        "meshes": [
            {"primitives": [primitive], "weights": [0.25, 0], "extras": {"targetNames": ["smile", "blink"]}},
            {"primitives": [{"attributes": {"POSITION": 0}}]},
        ],
        "materials": [{"occlusionTexture": {"index": 0}}],
        "textures": [{"source": 0}],
        "images": [{"uri": "my%20skin.png"}],
        "accessors": [
            floats | {"type": "VEC3", "min": corners.min(0).tolist(), "max": corners.max(0).tolist()},
            floats | {"type": "VEC2"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": corners.nbytes, "byteStride": 12}],
        "buffers": [{"uri": "puppet.bin", "byteLength": corners.nbytes}],
    }
    (folder / "puppet.gltf").write_text(json.dumps(document))
    return folder / "puppet.gltf"
