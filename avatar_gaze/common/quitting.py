"""The ways out that no signal announces: a closed console on Windows, and Quit on macOS.

Left alone, each ends the process at once, with no `finally` run and no recording saved.
"""

import ctypes
import ctypes.util
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_CONSOLE_ENDINGS = (2, 5, 6)  # CTRL_CLOSE_EVENT, CTRL_LOGOFF_EVENT, CTRL_SHUTDOWN_EVENT
_TERMINATE_CANCEL, _TERMINATE_NOW = 0, 1  # NSApplicationTerminateReply
_PYGLET_DELEGATE = b"_AppDelegate"

_callbacks: list[object] = []  # the system may still be inside one when its block ends


@contextmanager
def asking_before_quit(stop: Callable[[], object]) -> Iterator[None]:
    """Call `stop`, perhaps from another thread, and let the block finish before the process ends.

    Windows waits 5 s at most. On macOS only a program with a window is asked: open that first.
    """
    systems = {"win32": _holding_console, "darwin": _answering_quit}
    if sys.platform not in systems:
        yield
        return
    finished = threading.Event()
    systems[sys.platform](stop, finished)
    try:
        yield
    finally:
        finished.set()


def _holding_console(stop: Callable[[], object], finished: threading.Event) -> None:
    """Windows calls the handler on a thread of its own, and ends the process when it returns."""

    def handle(event: int) -> bool:
        if finished.is_set() or event not in _CONSOLE_ENDINGS:
            return False
        stop()
        return finished.wait()

    _add_console_handler(handle)


def _answering_quit(stop: Callable[[], object], finished: threading.Event) -> None:
    """Cmd-Q and the Dock's Quit ask the application's delegate. It declines, and the program ends itself."""

    def should_terminate(*_: object) -> int:
        if finished.is_set():
            return _TERMINATE_NOW
        stop()
        return _TERMINATE_CANCEL

    _add_delegate_method(b"applicationShouldTerminate:", should_terminate)


def _add_console_handler(handle: Callable[[int], bool]) -> None:
    if sys.platform == "win32":
        _callbacks.append(callback := ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_uint)(handle))
        ctypes.windll.kernel32.SetConsoleCtrlHandler(callback, True)


def _add_delegate_method(selector: bytes, method: Callable[..., int]) -> None:
    pointer = ctypes.c_void_p
    objc = ctypes.CDLL(ctypes.util.find_library("objc"))
    objc.objc_getClass.restype = objc.sel_registerName.restype = pointer
    if delegate := objc.objc_getClass(_PYGLET_DELEGATE):
        _callbacks.append(callback := ctypes.CFUNCTYPE(ctypes.c_ulong, pointer, pointer, pointer)(method))
        name = objc.sel_registerName(selector)
        objc.class_replaceMethod(pointer(delegate), pointer(name), callback, b"Q@:@")
