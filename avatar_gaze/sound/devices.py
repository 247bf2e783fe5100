"""Microphones, and loopback: what the computer plays. Listing or choosing one does not open it."""

import itertools
import logging
import sys
import threading
import time
import warnings
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from avatar_gaze.errors import SourceError
from avatar_gaze.sound.pulse import PulseRecorder
from avatar_gaze.sound.system import FAILURES, sound_system

logger = logging.getLogger(__name__)

BLOCK = 0.05  # seconds in each read: longer costs less, and delays the mouth
RETRY_AFTER = 1.0  # seconds between attempts to get a lost device back

_BLOCKS_BETWEEN_CHECKS = 30
_LONGEST_STOP = 1.5  # seconds; a frozen driver may never return
_IS_WINDOWS = sys.platform == "win32"
_NOUNS = {"mic": "microphone", "system": "sound output"}


class DeviceName(NamedTuple):
    kind: str  # "mic" or "system"
    name: str

    def __str__(self) -> str:
        """As `--voice` and `--hear` take it."""
        return f"{self.kind}:{self.name}"


def list_devices() -> list[DeviceName]:
    """Microphones, then outputs. Raises `SourceError` if the system's sound cannot be reached."""
    return [DeviceName(kind, name) for kind in _NOUNS for name, _ in _present(kind)]


class Device:
    """`mic` or `system`, with part of a name or else the default. A thread reads it from `start` on.

    A device that is lost is tried again until it is back, and no other takes the place of a named one.
    """

    def __init__(self, kind: str, wanted: str = "") -> None:
        self.name = f"{kind}:{wanted}" if wanted else kind
        self.fault = ""  # why there is no sound at present
        self._kind = kind
        found, _ = _find(kind, wanted)
        self._chosen = found if wanted else ""
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self, deliver: Callable[[np.ndarray], None], rate: int) -> None:
        """Call `deliver` with each `BLOCK` of float32 (frames, channels), as soon as it has sounded."""
        self._thread = threading.Thread(target=self._follow, args=(deliver, rate), name="sound", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._stopping.set()
        if self._thread:
            self._thread.join(_LONGEST_STOP)

    def _follow(self, deliver: Callable[[np.ndarray], None], rate: int) -> None:
        warnings.filterwarnings("ignore", "data discontinuity")  # Windows, whenever the computer is busy
        while not self._stopping.is_set():
            try:
                self._record(deliver, rate)
            except Exception as error:  # a driver may fail in any way, or give sound that is refused
                fault = str(error) if isinstance(error, SourceError) else self._unreadable(error)
                if not self.fault:
                    logger.warning("%s The avatar goes on without %s until it is back.", fault, self.name)
                self.fault = fault
                self._stopping.wait(RETRY_AFTER)

    def _record(self, deliver: Callable[[np.ndarray], None], rate: int) -> None:
        _, device = _find(self._kind, self._chosen, whole=True)
        count = round(BLOCK * rate)
        with _recorder(device, rate, count) as recorder:
            for index in itertools.count(1):
                block = recorder.record(count)
                arrived = time.perf_counter()
                if self._stopping.is_set():
                    return
                if self.fault:
                    self.fault = ""
                    logger.info("%s is back.", self.name)
                deliver(block)
                if index % _BLOCKS_BETWEEN_CHECKS == 0:
                    # PulseAudio hands the stream of an unplugged device to another. Asking its name fails.
                    sound_system()
                    _ = device.name
                if _IS_WINDOWS:  # where `record` waits by polling a thousand times a second
                    time.sleep(max(arrived + 0.8 * BLOCK - time.perf_counter(), 0.0))

    def _unreadable(self, error: Exception) -> str:
        detail = "" if isinstance(error, IndexError) or not str(error) else f" ({error})"
        return (
            f"{self.name} cannot be read{detail}. Check its cable, that no other program has it to itself, "
            "and that the system lets this program record."
        )


def _recorder(device: Any, rate: int, count: int) -> Any:
    if _IS_WINDOWS:
        # `soundcard` garbles a single channel there, and its block size is the room for unread sound.
        return device.recorder(rate, 2, 10 * count)
    channels = min(device.channels, 2)
    if sys.platform == "linux":
        return PulseRecorder(device.id, rate, channels, count)
    return device.recorder(rate, channels)  # macOS allows only some block sizes, and its own is short


def _present(kind: str) -> list[tuple[str, Any]]:
    """Each device of a kind, by its name, or by its id where two share a name."""
    try:
        devices = sound_system().all_microphones(include_loopback=kind == "system")
        named = [(device.name, device) for device in devices if device.isloopback == (kind == "system")]
    except FAILURES as error:
        raise SourceError(f"The sound devices cannot be listed: {error}. Try again.") from error
    counts = Counter(name for name, _ in named)
    return [(name if counts[name] == 1 else str(device.id), device) for name, device in named]


def _find(kind: str, wanted: str, whole: bool = False) -> tuple[str, Any]:
    """`wanted` is a name or an id, or unless `whole`, part of one."""
    if kind == "system" and sys.platform == "darwin":
        raise SourceError(
            "macOS does not let a program record what the computer plays. Send the sound through a virtual "
            "device, such as BlackHole, and give mic:BlackHole."
        )
    present, noun = _present(kind), _NOUNS[kind]
    if not present:
        raise SourceError(f"No {noun} was found. Plug one in, or give a sound file.")
    if not wanted:
        return _default(kind, present)
    text = wanted.casefold()
    matches = [entry for entry in present if text in (entry[0].casefold(), *_ids(entry[1]))][:1]
    if not (matches or whole):
        by_name = [entry for entry in present if text in entry[0].casefold()]
        matches = by_name or [entry for entry in present if text in _ids(entry[1])[0]]
    if len(matches) != 1:
        choices = ", ".join(f'"{DeviceName(kind, name)}"' for name, _ in matches or present)
        problem = f"Several {noun}s have" if matches else f"No {noun} has"
        raise SourceError(f"{problem} {wanted!r} in the name. Choose from: {choices}.")
    return matches[0]


def _default(kind: str, present: list[tuple[str, Any]]) -> tuple[str, Any]:
    system = sound_system()
    try:
        default = str((system.default_microphone() if kind == "mic" else system.default_speaker()).id)
    except FAILURES:
        return present[0]
    return next((entry for entry in present if default.casefold() in _ids(entry[1])), present[0])


def _ids(device: Any) -> tuple[str, str]:
    """PulseAudio names an output's loopback after it."""
    own = str(device.id).casefold()
    return own, own.removesuffix(".monitor")
