"""glTF accessors as arrays: strided, quantized or sparse."""

import numpy as np

from avatar_gaze.avatar.reading.entries import Entry, damaged
from avatar_gaze.avatar.reading.gltf import Gltf

_COMPONENTS = {5120: "<i1", 5121: "<u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_INDEX_COMPONENTS = (5121, 5123, 5125)
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class Accessors:
    """Arrays are (count, width) and shared between callers, who must not change them."""

    def __init__(self, gltf: Gltf) -> None:
        self._gltf = gltf
        self.entries = gltf.root.children("accessors")
        self._read: dict[str, np.ndarray] = {}

    def floats(self, owner: Entry, key: str, *types: str, stored: np.ndarray | None = None) -> np.ndarray:
        """The accessor that `owner[key]` names. `stored` stands in for its buffer view, as Draco needs."""
        accessor = owner.pick(key, self.entries)
        width = _WIDTHS[accessor.choice("type", types)]
        if stored is not None:
            if stored.ndim != 2 or stored.shape[1] != width:
                raise damaged(f"the Draco data does not fit {accessor.place}")
            return _as_floats(accessor, stored)
        if accessor.place not in self._read:
            self._read[accessor.place] = _as_floats(accessor, self._values(accessor, width))
        return self._read[accessor.place]

    def indices(self, owner: Entry, key: str) -> np.ndarray:
        accessor = owner.pick(key, self.entries)
        accessor.choice("componentType", _INDEX_COMPONENTS)
        return self._values(accessor, _WIDTHS[accessor.choice("type", ["SCALAR"])]).ravel().astype(np.uint32)

    def _values(self, accessor: Entry, width: int) -> np.ndarray:
        count = accessor.count("count")
        dtype = np.dtype(_COMPONENTS[accessor.choice("componentType", _COMPONENTS)])
        self._gltf.decoded.spend(4 * count * width)
        has_view = "bufferView" in accessor
        values = self._in_view(accessor, dtype, count, width) if has_view else np.zeros((count, width), dtype)
        if sparse := accessor.child("sparse"):
            changed, places = sparse.index("count", count + 1), sparse.child("indices")
            index_type = np.dtype(_COMPONENTS[places.choice("componentType", _INDEX_COMPONENTS)])
            rows = self._in_view(places, index_type, changed, 1).ravel()
            if rows.size and rows.max() >= count:
                raise damaged(f"{places.place} points past the accessor's end")
            values = values.copy()
            values[rows] = self._in_view(sparse.child("values"), dtype, changed, width)
        return values

    def _in_view(self, user: Entry, dtype: np.dtype, count: int, width: int) -> np.ndarray:
        index = user.index("bufferView", len(self._gltf.views))
        data, start, size = self._gltf.view(index), user.count("byteOffset", 0), width * dtype.itemsize
        stride = self._gltf.views[index].count("byteStride", 0) or size
        if count == 0:
            return np.zeros((0, width), dtype)
        if stride < size or start + stride * (count - 1) + size > len(data):
            raise damaged(f"{user.place} does not fit in its buffer view")
        return np.ndarray((count, width), dtype, data, start, (stride, dtype.itemsize))


def _as_floats(accessor: Entry, values: np.ndarray) -> np.ndarray:
    floats = values.astype(np.float32)
    if accessor.flag("normalized") and values.dtype.kind in "iu":
        return np.maximum(floats / np.iinfo(values.dtype).max, np.float32(-1))
    return floats
