"""Meshopt and Draco, each through its own library."""

from dataclasses import dataclass

import numpy as np

from avatar_gaze.avatar.reading.draco import claimed_sizes
from avatar_gaze.avatar.reading.entries import Entry, damaged
from avatar_gaze.avatar.reading.limits import MAX_TRIANGLES, MAX_VERTICES, check_limit

MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")
DRACO = "KHR_draco_mesh_compression"

_VERTEX_STRIDES = range(4, 257, 4)
_FILTER_STRIDES = {
    "NONE": _VERTEX_STRIDES,
    "OCTAHEDRAL": (4, 8),
    "QUATERNION": (8,),
    "EXPONENTIAL": _VERTEX_STRIDES,
    "COLOR": (4, 8),
}


def decode_meshopt(packing: Entry, data: memoryview) -> memoryview:
    import meshopt

    count, mode = packing.count("count"), packing.choice("mode", ("ATTRIBUTES", "TRIANGLES", "INDICES"))
    kind = packing.choice("filter", _FILTER_STRIDES, "NONE")
    stride = packing.choice("byteStride", _FILTER_STRIDES[kind] if mode == "ATTRIBUTES" else (2, 4))
    try:
        return memoryview(meshopt.decode_gltf_buffer(bytes(data), count, stride, mode, kind).tobytes())
    except ValueError as error:
        raise damaged(f"the meshopt data of {packing.place} cannot be decoded") from error


@dataclass(frozen=True)
class DracoMesh:
    triangles: np.ndarray
    attributes: dict[int, np.ndarray]  # by Draco's unique id


def decode_draco(packing: Entry, data: memoryview) -> DracoMesh:
    import DracoPy

    try:
        vertices, triangles = claimed_sizes(data)
    except ValueError as error:
        raise damaged(f"the Draco data of {packing.place} cannot be decoded") from error
    check_limit(vertices, MAX_VERTICES, "vertices")
    check_limit(triangles, MAX_TRIANGLES, "triangles")
    try:
        mesh = DracoPy.decode(bytes(data))
        attributes = {attribute["unique_id"]: np.asarray(attribute["data"]) for attribute in mesh.attributes}
        return DracoMesh(np.asarray(mesh.faces, np.uint32).reshape(-1, 3), attributes)
    except Exception as error:  # DracoPy's errors have no common base
        raise damaged(f"the Draco data of {packing.place} cannot be decoded") from error
