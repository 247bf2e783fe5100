"""The `soundcard` library, loaded only when a device is asked for, and kept clear of its traps."""

import atexit
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import Any

from avatar_gaze.errors import SourceError

FAILURES = (RuntimeError, OSError, IndexError, AssertionError, TypeError)
"""How `soundcard` says that a device or the sound server is missing or unusable."""

_lock = threading.Lock()
# On Windows the import sets its thread's COM mode, which a window's thread must stay free to choose. Every
# other thread may use COM only while that one lives, so it is kept.
_importer = ThreadPoolExecutor(1, "sound-library")


def sound_system() -> Any:
    """The `soundcard` module, connected and ready for a call."""
    with _lock:
        try:
            soundcard = sys.modules.get("soundcard") or _load()
            if pulse := getattr(soundcard, "pulseaudio", None):
                _keep_connected(pulse)
        except (ImportError, *FAILURES) as error:
            raise SourceError(_why_unreachable(error)) from error
    return soundcard


def _load() -> Any:
    if sys.argv == ["-c"]:  # it names its client after the next argument, which `python -c` lacks
        sys.argv.append("avatar-gaze")
    return _importer.submit(import_module, "soundcard").result()


def _keep_connected(pulse: Any) -> None:
    """It connects to PulseAudio once, and a call after the server has restarted aborts the process."""
    old = pulse._pulse
    if old._pa_context_get_state(old.context) == pulse._pa.PA_CONTEXT_READY:
        return
    new = pulse._PulseAudio.__new__(pulse._PulseAudio)
    try:
        new.__init__()
    except AssertionError:
        new._shutdown()  # or each attempt would leave a thread behind
        raise
    atexit.register(new._shutdown)
    pulse._pulse = new


def _why_unreachable(error: Exception) -> str:
    if isinstance(error, ImportError):
        return f"Sound devices need the soundcard package ({error}). Install it: pip install soundcard"
    if sys.platform != "linux":
        return f"The system's sound cannot be reached: {error}."
    if isinstance(error, OSError):
        return "Sound devices need PulseAudio's library. Install it: on Debian and Ubuntu it is libpulse0."
    return "No sound server answers. Start PulseAudio, or PipeWire with pipewire-pulse."
