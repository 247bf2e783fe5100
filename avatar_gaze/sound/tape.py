"""A device's sound kept on disk, to go under a film that is drawn afterwards."""

import tempfile

import numpy as np

_FRAME_BYTES = 8  # two channels of float32
_LONGEST_SLIP = 0.1  # seconds by which blocks may stray from their times and still be joined


class Tape:
    """Write all of it, then read it as a `Track`."""

    def __init__(self, rate: int) -> None:
        self.rate = rate
        self._file = tempfile.TemporaryFile()  # noqa: SIM115  (open until `close`)
        self._written = self._read = 0

    def write(self, block: np.ndarray, time: float) -> None:
        if abs(time - self._written / self.rate) > _LONGEST_SLIP:
            self._written = round(time * self.rate)
        self._file.seek(self._written * _FRAME_BYTES)
        self._file.write(np.broadcast_to(block, (len(block), 2)).astype(np.float32).tobytes())
        self._written += len(block)

    def read(self, count: int) -> np.ndarray:
        self._file.seek(self._read * _FRAME_BYTES)
        self._read += count
        return np.frombuffer(self._file.read(count * _FRAME_BYTES), np.float32).reshape(-1, 2)

    def close(self) -> None:
        self._file.close()
