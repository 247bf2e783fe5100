"""Stand-ins play the part of Windows' console and of macOS."""

import signal
import sys
import threading
import time

import pytest

from avatar_gaze.cli.signals import stopping_as_by_ctrl_c
from avatar_gaze.common import quitting

CTRL_C, CTRL_CLOSE = 0, 2


def test_closing_console_waits_until_the_command_has_saved(monkeypatch):
    handlers, order = [], []
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(quitting, "_add_console_handler", handlers.append)
    windows = threading.Thread(target=lambda: handlers[0](CTRL_CLOSE) and order.append("ended"))
    with pytest.raises(KeyboardInterrupt), stopping_as_by_ctrl_c():
        try:
            assert not handlers[0](CTRL_C)
            windows.start()
            for _ in range(3000):
                time.sleep(0.01)
        finally:
            time.sleep(0.05)
            order.append("saved")
    windows.join()
    assert order == ["saved", "ended"]


def test_quit_on_macos_becomes_our_own_ending(monkeypatch):
    methods, asked = {}, threading.Event()
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(quitting, "_add_delegate_method", methods.__setitem__)
    with quitting.asking_before_quit(asked.set):
        assert not methods[b"applicationShouldTerminate:"](1, 2, 3)
    assert asked.is_set()
    assert methods[b"applicationShouldTerminate:"](1, 2, 3)


def test_second_request_to_stop_does_not_break_off_the_saving():
    saved = False
    with pytest.raises(KeyboardInterrupt), stopping_as_by_ctrl_c():
        try:
            signal.raise_signal(signal.SIGTERM)
        finally:
            signal.raise_signal(signal.SIGTERM)
            saved = True
    assert saved
