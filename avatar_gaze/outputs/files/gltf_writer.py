"""Adding keyframes to a glTF document, and packing it as one binary file."""

import json
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from avatar_gaze.errors import OutputError
from avatar_gaze.outputs.files.keyframes import quick_keys, straight_keys
from avatar_gaze.pose import Take

ANIMATION_NAME = "gaze"
MAX_GLB_BYTES = 2**31  # where readers' 32-bit sizes end

Tracks = dict[tuple[int, str], np.ndarray]
"""For a node and one of its properties, one row a sample."""

_FLOAT = 5126
_ELEMENT_TYPES = {"translation": "VEC3", "rotation": "VEC4", "weights": "SCALAR"}
_BATCH = 8192  # samples in memory at a time
_LONG = 18_000  # samples, five minutes at 60 Hz: choosing the fewest keys would take over a second

# Chest, neck, head and eye together stay within 0.2 degree. A quaternion moves half as far as its rotation.
_DEGREES, _WEIGHT = 0.05, 0.005
_TOLERANCES = {"rotation": np.radians(_DEGREES) / 2, "translation": _WEIGHT, "weights": _WEIGHT}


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

    def animate(
        self, take: Take, tracks: Tracks | Callable[[slice], Tracks], every_sample: bool = False
    ) -> None:
        """Make `tracks` the only animation. A function is asked for one stretch of the take at a time."""
        channels, samplers = [], []
        for index, ((node, path), keys) in enumerate(_keys_of(tracks, len(take), every_sample).items()):
            if index == 0 or not every_sample:
                times = (np.concatenate(keys.samples) / take.fps).astype("<f4")
                clock = self._add_accessor([times], "SCALAR", min=[0.0], max=[float(times[-1])])
            output = self._add_accessor(keys.values, _ELEMENT_TYPES[path])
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

    def _add_accessor(self, batches: list[np.ndarray], element: str, **bounds: list[float]) -> int:
        """Empties `batches` as it goes, so that the keys are never in memory twice."""
        count = sum(batch.size if element == "SCALAR" else len(batch) for batch in batches)
        start = len(self._binary)
        while batches:
            self.append(batches.pop(0).tobytes())
        view = self.add(
            "bufferViews", {"buffer": 0, "byteOffset": start, "byteLength": len(self._binary) - start}
        )
        accessor = {"bufferView": view, "componentType": _FLOAT, "count": count, "type": element}
        return self.add("accessors", accessor | bounds)


class _Keys:
    """One track's keys, gathered batch by batch. Each batch starts from the last key of the one before."""

    def __init__(self, path: str, every_sample: bool, is_long: bool) -> None:
        self._path, self._every_sample = path, every_sample
        self._choose = quick_keys if is_long else straight_keys
        self.samples: list[np.ndarray] = []
        self.values: list[np.ndarray] = []

    def extend(self, first: int, values: np.ndarray) -> None:
        known = 1 if self.values else 0
        if known:
            values = np.concatenate([self.values[-1][-1:], values])
        if self._path == "rotation":
            values = _without_sign_flips(values)
        if self._every_sample:
            kept = np.arange(known, len(values))
        else:
            moving = np.ptp(values, axis=0) > 0  # most of a mesh's morphs stay still
            kept = self._choose(values[:, moving], _TOLERANCES[self._path])[known:]
        self.samples.append((first - known + kept).astype(np.int32))
        self.values.append(values[kept].astype("<f4"))


def _keys_of(
    tracks: Tracks | Callable[[slice], Tracks], samples: int, every_sample: bool
) -> dict[tuple[int, str], _Keys]:
    keys: dict[tuple[int, str], _Keys] = {}
    for first in range(0, samples, _BATCH):
        stretch = slice(first, min(first + _BATCH, samples))
        batch = tracks(stretch) if callable(tracks) else {at: rows[stretch] for at, rows in tracks.items()}
        for (node, path), values in batch.items():
            keys.setdefault((node, path), _Keys(path, every_sample, samples > _LONG)).extend(first, values)
    return keys


def _without_sign_flips(quaternions: np.ndarray) -> np.ndarray:
    """q and -q are one rotation, but Blender blends from one to the other through a full turn."""
    flips = np.cumsum((quaternions[1:] * quaternions[:-1]).sum(axis=1) < 0) % 2
    return quaternions * np.concatenate(([1], 1 - 2 * flips))[:, None]
