"""Meshopt and Draco, each through its own library."""

from dataclasses import dataclass

import numpy as np

from avatar_gaze.avatar.entries import Entry, damaged

MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")
DRACO = "KHR_draco_mesh_compression"

# The decoder aborts the process on any other stride.
_VERTEX_STRIDES = range(4, 257, 4)
_STRIDES = {"NONE": _VERTEX_STRIDES, "OCTAHEDRAL": (4, 8), "QUATERNION": (8,), "EXPONENTIAL": _VERTEX_STRIDES}


def decode_meshopt(packing: Entry, data: memoryview) -> memoryview:
    import meshoptimizer

    count, mode = packing.count("count"), packing.choice("mode", ("ATTRIBUTES", "TRIANGLES", "INDICES"))
    if count == 0 or (mode == "TRIANGLES" and count % 3):
        raise packing.wrong("count", "above 0, and whole triangles")
    try:
        if mode == "ATTRIBUTES":
            return _meshopt_attributes(packing, count, bytes(data))
        stride = packing.choice("byteStride", (2, 4))
        is_list = mode == "TRIANGLES"
        decode = meshoptimizer.decode_index_buffer if is_list else meshoptimizer.decode_index_sequence
        return memoryview(decode(count, 4, bytes(data)).astype(f"<u{stride}").tobytes())
    except RuntimeError as error:
        raise damaged(f"the meshopt data of {packing.place} cannot be decoded") from error


def _meshopt_attributes(packing: Entry, count: int, data: bytes) -> memoryview:
    import meshoptimizer

    kind = packing.choice("filter", _STRIDES, "NONE")
    stride = packing.choice("byteStride", _STRIDES[kind])
    values = meshoptimizer.decode_vertex_buffer(count, stride, data)
    filters = {
        "OCTAHEDRAL": meshoptimizer.decode_filter_oct,
        "QUATERNION": meshoptimizer.decode_filter_quat,
        "EXPONENTIAL": meshoptimizer.decode_filter_exp,
    }
    return memoryview((filters[kind](values, count, stride) if kind in filters else values).tobytes())


@dataclass(frozen=True)
class DracoMesh:
    triangles: np.ndarray
    attributes: dict[int, np.ndarray]  # by Draco's unique id


def decode_draco(packing: Entry, data: memoryview) -> DracoMesh:
    import DracoPy

    try:
        mesh = DracoPy.decode(bytes(data))
        attributes = {attribute["unique_id"]: np.asarray(attribute["data"]) for attribute in mesh.attributes}
        return DracoMesh(np.asarray(mesh.faces, np.uint32).reshape(-1, 3), attributes)
    except Exception as error:  # DracoPy's errors have no common base
        raise damaged(f"the Draco data of {packing.place} cannot be decoded") from error
