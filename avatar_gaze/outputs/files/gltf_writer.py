"""Adding keyframes to a glTF document, and packing it as one binary file."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np

from avatar_gaze.errors import OutputError
from avatar_gaze.pose import Take

ANIMATION_NAME = "gaze"
MAX_GLB_BYTES = 2**31  # where readers' 32-bit sizes end

Tracks = dict[tuple[int, str], np.ndarray]
"""For a node and one of its properties, one row a sample."""

_FLOAT = 5126
_ELEMENT_TYPES = {"translation": "VEC3", "rotation": "VEC4", "weights": "SCALAR"}


class GlbWriter:
    """Owns `document`, and the one buffer that is written with it."""

    def __init__(self, document: dict[str, Any]) -> None:
        self.document = document
        self._binary = bytearray()

    def append(self, data: bytes | memoryview) -> int:
        """Put `data` in the buffer, on a four-byte boundary, and return its offset."""
        offset = len(self._binary)
        if offset + len(data) > MAX_GLB_BYTES:
            raise OutputError(
                f"it would be past glTF's limit of {MAX_GLB_BYTES >> 30} GB. "
                "Give a shorter --duration, a lower --fps or a smaller avatar."
            )
        self._binary += data
        self._binary += bytes(-len(self._binary) % 4)
        return offset

    def add(self, kind: str, entry: dict[str, Any]) -> int:
        """Append to one of the document's lists, and return the entry's index."""
        self.document.setdefault(kind, []).append(entry)
        return len(self.document[kind]) - 1

    def add_view(self, data: bytes, **fields: int) -> int:
        view = {"buffer": 0, "byteOffset": self.append(data), "byteLength": len(data)}
        return self.add("bufferViews", view | fields)

    def animate(self, take: Take, tracks: Tracks) -> None:
        """Make `tracks` the only animation."""
        times = (np.arange(len(take)) / take.fps).astype("<f4")
        clock = self._add_accessor(times, "SCALAR", min=[0.0], max=[float(times[-1])])
        channels, samplers = [], []
        for index, ((node, path), values) in enumerate(tracks.items()):
            keys = _without_sign_flips(values) if path == "rotation" else values
            output = self._add_accessor(keys, _ELEMENT_TYPES[path])
            samplers.append({"input": clock, "output": output, "interpolation": "LINEAR"})
            channels.append({"sampler": index, "target": {"node": node, "path": path}})
        self.document["animations"] = [{"name": ANIMATION_NAME, "channels": channels, "samplers": samplers}]

    def write(self, path: Path) -> None:
        with path.open("wb") as file:
            file.writelines(self._pieces())

    def to_bytes(self) -> bytes:
        return b"".join(self._pieces())

    def _pieces(self) -> list[bytes | bytearray]:
        buffers = [{"byteLength": len(self._binary)}]
        text = json.dumps(self.document | {"buffers": buffers}, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        return [
            struct.pack("<4sII", b"glTF", 2, 12 + 8 + len(text) + 8 + len(self._binary)),
            struct.pack("<I4s", len(text), b"JSON"),
            text,
            struct.pack("<I4s", len(self._binary), b"BIN\0"),
            self._binary,
        ]

    def _add_accessor(self, values: np.ndarray, element: str, **bounds: list[float]) -> int:
        view = self.add_view(values.astype("<f4").tobytes())
        count = values.size if element == "SCALAR" else len(values)
        accessor = {"bufferView": view, "componentType": _FLOAT, "count": count, "type": element}
        return self.add("accessors", accessor | bounds)


def _without_sign_flips(quaternions: np.ndarray) -> np.ndarray:
    """q and -q are one rotation, but Blender blends from one to the other through a full turn."""
    flips = np.cumsum((quaternions[1:] * quaternions[:-1]).sum(axis=1) < 0) % 2
    return quaternions * np.concatenate(([1], 1 - 2 * flips))[:, None]
