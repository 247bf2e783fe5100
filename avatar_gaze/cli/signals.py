"""Ending tidily when the terminal closes or a service manager says stop."""

import _thread
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from avatar_gaze.common.quitting import asking_before_quit

_STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # Windows lacks the second, the others the third


@contextmanager
def stopping_as_by_ctrl_c() -> Iterator[None]:
    """What would end the process at once raises KeyboardInterrupt. `nohup` keeps its effect.

    Only the first request does: a closing terminal sends two, and the second would break off the saving.
    """
    is_stopping = False

    def stop(*_: object) -> None:
        nonlocal is_stopping
        if not is_stopping:
            is_stopping = True
            raise KeyboardInterrupt

    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)):
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, stop)
                    restore.callback(signal.signal, number, signal.SIG_DFL)
            restore.enter_context(asking_before_quit(lambda: _thread.interrupt_main(signal.SIGTERM)))
        yield
