"""A user at the real window: the mouse and keys go through the X server, by xdotool."""

import json
import os
import select
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import mss
import numpy as np

from tests.conftest import skip_outside_ci
from tests.viewer.waiting import PATIENCE, PATIENCE_AT_START, wait_until


class User:
    """Starts `avatar-gaze view ARGUMENTS` in `folder`, and waits for its first pose."""

    def __init__(self, display, folder, *arguments):
        if not shutil.which("xdotool"):
            skip_outside_ci("xdotool is not installed")
        self.folder = folder
        self._environment = os.environ | {"DISPLAY": display, "PYTHONPATH": str(Path(__file__).parents[2])}
        self._command = [sys.executable, "-m", "tests.viewer.puppet", "view", *map(str, arguments)]

    def __enter__(self):
        self._errors = tempfile.TemporaryFile("w+")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._errors}
        self.process = subprocess.Popen(
            self._command, cwd=self.folder, env=self._environment, text=True, **pipes
        )
        try:
            self.wait_for("pipeline.started and pipeline.percept is not None", PATIENCE_AT_START)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.communicate()
        self._errors.close()

    @property
    def terminal(self):
        self._errors.seek(0)
        return self._errors.read()

    def exit_status(self):
        return self.process.wait(PATIENCE)

    def ask(self, expression):
        """Evaluate it in the viewer; `puppet` lists the names that it may use."""
        print(expression, file=self.process.stdin, flush=True)
        assert select.select([self.process.stdout], [], [], PATIENCE_AT_START)[0], "The viewer has frozen."
        answer = self.process.stdout.readline()
        assert answer, f"The viewer has ended: {self.terminal}"
        return json.loads(answer)

    def wait_for(self, expression, patience=PATIENCE):
        return wait_until(lambda: self.ask(expression), expression, patience)

    def wait_to_read(self, text):
        self.wait_for(f"any({text!r} in message for message in words)")

    def xdotool(self, *words):
        """ImGui takes one change of a key or button a frame, so this waits for a few."""
        subprocess.run(["xdotool", *map(str, words)], env=self._environment, check=True)
        self.wait_for(f"frames > {self.ask('frames') + 2}")

    def box_of(self, widget):
        """Left, top, width and height on the screen."""
        left, top, right, bottom = self.wait_for(f"places.get({widget!r})")
        (x, y), scale = self.ask("viewer._window.native.get_location(), viewer._window.scale")
        return [
            round(n)
            for n in (x + scale * left, y + scale * top, scale * (right - left), scale * (bottom - top))
        ]

    def look_at(self, widget):
        """What the screen shows of it, as RGB."""
        self.wait_for(f"frames > {self.ask('frames') + 1}")
        box = dict(zip(("left", "top", "width", "height"), self.box_of(widget), strict=True))
        with mss.MSS(display=self._environment["DISPLAY"]) as screen:
            return np.asarray(screen.grab(box))[..., 2::-1]

    def move_to(self, widget, across=0.5, down=0.5):
        left, top, width, height = self.box_of(widget)
        self.xdotool("mousemove", round(left + across * width), round(top + down * height))

    def click(self, widget, across=0.5, down=0.5, button=1):
        self.move_to(widget, across, down)
        self.xdotool("click", button)

    def drag(self, widget, start, end, button=1):
        self.move_to(widget, *start)
        self.xdotool("mousedown", button)
        self.move_to(widget, *end)
        self.xdotool("mouseup", button)

    def press(self, key):
        self.xdotool("key", key)

    def drop(self, content, media_type="text/uri-list"):
        """Returns whether the viewer took it."""
        with self._other_program() as file_manager:
            return file_manager.drop(content, media_type)

    def close_window(self):
        with self._other_program() as window_manager:
            window_manager.press_close_button()

    def _other_program(self):
        from tests.viewer.desktop import OtherProgram  # it loads libX11

        return OtherProgram(self._environment["DISPLAY"], self.ask("viewer._window.native._window"))

    def type(self, text):
        self.xdotool("type", "--delay", 0, "--", text)
        self.wait_for("not imgui.get_current_context().input_events_queue.size()")

    def enter(self, text):
        self.type(text)
        self.press("Return")
