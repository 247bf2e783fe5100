"""Recording through PulseAudio's simple interface, which waits for a whole block without waking Python.

`soundcard` runs Python for each fragment of a block, at several times the cost of analysing the sound.
"""

import ctypes
import sys
from ctypes import POINTER, c_char_p, c_int, c_size_t, c_uint8, c_uint32, c_void_p
from functools import cache
from typing import Self

import numpy as np

# From pulse/def.h and pulse/sample.h.
_RECORD = 2
_FLOAT32 = 5 if sys.byteorder == "little" else 6
_DEFAULT = 2**32 - 1


class _SampleSpec(ctypes.Structure):
    _fields_ = (("format", c_int), ("rate", c_uint32), ("channels", c_uint8))


class _BufferAttr(ctypes.Structure):
    _fields_ = tuple((name, c_uint32) for name in ("maxlength", "tlength", "prebuf", "minreq", "fragsize"))


class PulseRecorder:
    """As a recorder of `soundcard`'s."""

    def __init__(self, device_id: str, rate: int, channels: int, blocksize: int) -> None:
        self._id = device_id.encode()
        self._spec = _SampleSpec(_FLOAT32, rate, channels)
        self._buffer = _BufferAttr(_DEFAULT, _DEFAULT, _DEFAULT, _DEFAULT, 4 * channels * blocksize)
        self._error = c_int()
        self._bytes = ctypes.create_string_buffer(self._buffer.fragsize)
        self._block = np.frombuffer(memoryview(self._bytes), np.float32).reshape(blocksize, channels)

    def __enter__(self) -> Self:
        self._stream = _library().pa_simple_new(
            None, b"avatar-gaze", _RECORD, self._id, b"listening", self._spec, None, self._buffer, self._error
        )
        if not self._stream:
            raise self._failure()
        return self

    def __exit__(self, *exception: object) -> None:
        _library().pa_simple_free(self._stream)

    def record(self, count: int) -> np.ndarray:
        """`count` is the block size."""
        assert count == len(self._block)
        if _library().pa_simple_read(self._stream, self._bytes, len(self._bytes), self._error) < 0:
            raise self._failure()
        return self._block.copy()

    def _failure(self) -> RuntimeError:
        return RuntimeError(_library().pa_strerror(self._error).decode(errors="replace"))


@cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL("libpulse-simple.so.0")
    spec, buffer, error = POINTER(_SampleSpec), POINTER(_BufferAttr), POINTER(c_int)
    library.pa_simple_new.argtypes = (
        c_char_p,
        c_char_p,
        c_int,
        c_char_p,
        c_char_p,
        spec,
        c_void_p,
        buffer,
        error,
    )
    library.pa_simple_new.restype = c_void_p
    library.pa_simple_read.argtypes = c_void_p, c_void_p, c_size_t, error
    library.pa_simple_free.argtypes = (c_void_p,)
    library.pa_strerror.restype = c_char_p
    return library
