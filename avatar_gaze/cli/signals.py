"""Ending tidily when the terminal closes or a service manager says stop."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_STOP_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")  # Windows lacks the second, the others the third


@contextmanager
def stopping_as_by_ctrl_c() -> Iterator[None]:
    """Each signal that would end the process at once raises KeyboardInterrupt. `nohup` keeps its effect."""
    with ExitStack() as restore:
        if threading.current_thread() is threading.main_thread():
            for number in (getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)):
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, signal.default_int_handler)
                    restore.callback(signal.signal, number, signal.SIG_DFL)
        yield
