"""Sound that comes over the socket: reading its samples, and bounding how much of it may wait."""

import base64
import heapq
from collections.abc import Callable
from typing import Any

import numpy as np

from avatar_gaze.errors import InputError

_FURTHEST_AHEAD = 300  # seconds
_MOST_BYTES = 2**27
_BYTES_A_PIECE = 2**12  # added to each, so that the number of pieces is bounded too


class SoundQueue:
    """Keeps count of what the voice, or the hearing, has yet to play. The engine itself takes any amount."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._waiting: list[tuple[float, int]] = []  # a heap of each piece's end and bytes
        self._bytes, self._end = 0, 0.0

    def push(self, play: Callable[..., None], now: float, keys: dict[str, Any]) -> None:
        """Call `play`, the pipeline's `speak` or `hear`, with a command's keys if there is room."""
        samples = _samples(keys["samples"], keys.get("channels", 1))
        rate, time = keys["rate"], keys.get("time")
        if not isinstance(rate, int | float) or rate <= 0:
            raise InputError(f"rate must be the number of samples a second, such as 24000, not {rate!r}.")
        if not isinstance(time, int | float | None):
            raise InputError(f"time must be seconds on the poses' clock, not {time!r}.")
        while self._waiting and self._waiting[0][0] < now:
            self._bytes -= heapq.heappop(self._waiting)[1]
        end = (max(self._end, now) if time is None else time) + len(samples) / rate
        size = samples.nbytes + _BYTES_A_PIECE
        if end > now + _FURTHEST_AHEAD or self._bytes + size > _MOST_BYTES:
            raise InputError(
                f"Sound may wait {_FURTHEST_AHEAD} s ahead, and fill {_MOST_BYTES >> 20} MiB, at most. "
                "Send this piece nearer to its time."
            )
        play(samples, rate, time)
        heapq.heappush(self._waiting, (end, size))
        self._bytes, self._end = self._bytes + size, max(self._end, end)


def _samples(value: object, channels: object) -> np.ndarray:
    """Frames x channels, from base64 of 16-bit little-endian samples or from a list of numbers."""
    if type(channels) is not int or channels not in (1, 2):
        raise InputError(f"channels must be 1 or 2, not {channels!r}.")
    try:
        if isinstance(value, str):
            samples = np.frombuffer(base64.b64decode(value, validate=True), "<i2")
        else:
            samples = _typed(value)
        return samples if samples.ndim == 2 else samples.reshape(-1, channels)
    except ValueError:
        raise InputError(
            "samples must be whole frames: base64 of 16-bit little-endian PCM, a list of numbers from "
            "-1 to 1, or a list of 16-bit integers."
        ) from None


def _typed(value: object) -> np.ndarray:
    # Left to itself, numpy would give every sample the room of the longest text among them.
    cells = np.array(value, object)
    if cells.ndim in (1, 2) and set(map(type, cells.flat)) <= {int, float}:
        numbers = np.array(value)
        if numbers.dtype.kind == "f":
            return numbers
        if numbers.dtype.kind == "i" and np.array_equal(short := numbers.astype(np.int16), numbers):
            return short
    raise ValueError
