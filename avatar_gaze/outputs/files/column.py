"""A growing list of floats that takes next to no memory, however long it is."""

import tempfile
import threading
import weakref
from contextlib import suppress
from typing import BinaryIO

import numpy as np

_SPILL_BYTES = 2**17  # four and a half minutes at 60 Hz
_FLOAT_BYTES = 8


class Column:
    """The start is in a nameless temporary file, and the rest in memory: all of it, if that disk is full."""

    def __init__(self) -> None:
        self._file: BinaryIO | None = None
        self._spilled = 0  # bytes
        self._rest = bytearray()
        self._lock = threading.Lock()

    def __len__(self) -> int:
        with self._lock:
            return (self._spilled + len(self._rest)) // _FLOAT_BYTES

    def extend(self, values: np.ndarray) -> None:
        with self._lock:
            self._rest += values.astype(float, copy=False).tobytes()
            if len(self._rest) >= _SPILL_BYTES:
                with suppress(OSError):
                    self._spill()

    def read(self, start: int, stop: int) -> np.ndarray:
        first, end = start * _FLOAT_BYTES, stop * _FLOAT_BYTES
        data = bytearray()
        with self._lock:
            if self._file and first < self._spilled:
                self._file.seek(first)
                data += self._file.read(min(end, self._spilled) - first)
            data += self._rest[max(first - self._spilled, 0) : max(end - self._spilled, 0)]
        return np.frombuffer(data)

    def _spill(self) -> None:
        if self._file is None:
            self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115  (it lives as long as the column)
            weakref.finalize(self, self._file.close)
        self._file.seek(self._spilled)
        written = self._file.write(self._rest)
        self._spilled += written
        del self._rest[:written]
