"""The window's life: it opens at once, loads the rest behind a spinner, and closes without losing a take."""

import logging
import signal
import sys
import time
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

import pyglet
from imgui_bundle import imgui

from avatar_gaze.common.files import whole_file
from avatar_gaze.viewer import theme
from avatar_gaze.viewer.gui import Gui
from avatar_gaze.viewer.jobs import in_background
from avatar_gaze.viewer.notices import Notices
from avatar_gaze.viewer.options import Options
from avatar_gaze.viewer.pacing import Pacer
from avatar_gaze.viewer.panels import widgets
from avatar_gaze.viewer.window import Window

if TYPE_CHECKING:
    from avatar_gaze.viewer.session import Session
    from avatar_gaze.viewer.workspace import Workspace

_FULL_FPS = 60
_MODEST_FPS = 30  # while loading, and with no GPU
# Compiling holds the GIL. At Python's usual 5 ms, each wait for it would cost a third of a frame.
_GIL_SWITCH_INTERVAL = 0.0005
_STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # Windows lacks the third, the others the fourth


def run_viewer(options: Options) -> None:
    """Show the window until it is closed. Call this on the main thread: macOS allows windows on no other."""
    with ExitStack() as cleanup:
        Viewer(options, cleanup).run()


def _load_session(options: Options) -> "Session":
    """Everything slow, from numba's import to the camera's start."""
    import_module("avatar_gaze.viewer.workspace")
    from avatar_gaze.viewer.session import Session

    return Session(options)


class Viewer:
    """Whatever it opens, `cleanup` closes."""

    def __init__(self, options: Options, cleanup: ExitStack) -> None:
        self._options, self._cleanup = options, cleanup
        self._session: Session | None = None
        self._workspace: Workspace | None = None
        self._dropped: list[Path] = []
        self._pacer = Pacer()
        self._is_closing = False
        self._error: Exception | None = None

        self._window = Window(options.size, options.scale)
        cleanup.callback(self._window.close)
        self._gui = Gui(self._window)
        cleanup.callback(self._gui.close)
        self._window.native.push_handlers(
            on_draw=self._draw, on_close=self._close, on_file_drop=self._on_file_drop
        )
        self._notices = Notices()
        logging.getLogger("avatar_gaze").addHandler(self._notices)
        cleanup.callback(logging.getLogger("avatar_gaze").removeHandler, self._notices)
        cleanup.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(_GIL_SWITCH_INTERVAL)
        # After the window, because on macOS pyglet installs handlers that end the process at once.
        for number in (getattr(signal, name) for name in _STOP_SIGNALS if hasattr(signal, name)):
            cleanup.callback(signal.signal, number, signal.signal(number, self._close))
        self._window.native.draw(0)
        self._loading = in_background(lambda: _load_session(options))

    def run(self) -> None:
        self._tick_at(_MODEST_FPS)
        self._cleanup.callback(pyglet.clock.unschedule, self._guarded_tick)
        pyglet.app.run(None)
        if self._error:
            raise self._error

    def _tick_at(self, usual_fps: float) -> None:
        pyglet.clock.unschedule(self._guarded_tick)
        pyglet.clock.schedule_interval(self._guarded_tick, 1 / (self._options.max_fps or usual_fps))

    def _guarded_tick(self, elapsed: float) -> None:
        """On macOS the system calls this, and would swallow an exception."""
        try:
            self._tick(elapsed)
        except Exception as error:
            self._error = error
            pyglet.app.exit()

    def _tick(self, elapsed: float) -> None:
        if self._session is None and self._loading.done():
            self._begin(self._loading.result())
        if self._session and self._workspace:
            while self._dropped:
                self._session.open_file(self._dropped.pop(0))
            self._workspace.update()
        if self._is_closing or (self._session and self._session.is_over):
            if self._options.screenshot:
                self._save_screenshot(self._options.screenshot)
            pyglet.app.exit()
        elif self._window.is_visible:
            has_news = self._workspace is None or self._workspace.has_news
            if self._pacer.is_due(time.monotonic(), self._gui.last_input_time, has_news):
                self._window.native.draw(elapsed)

    def _begin(self, session: "Session") -> None:
        from avatar_gaze.render.renderer import is_software
        from avatar_gaze.viewer.workspace import Workspace

        if not is_software(self._window.ctx):
            self._tick_at(_FULL_FPS)
        self._session = session
        self._cleanup.callback(session.close)
        self._workspace = Workspace(self._window, self._gui.painter, session, self._options, self._notices)
        self._workspace.update()  # so that not even the first frame of a screen shows this window
        session.start()

    def _draw(self) -> None:
        self._pacer.count_frame(time.monotonic())
        is_blank = self._options.clean and not self._workspace
        with self._gui.frame(theme.colour(self._options.key_colour) if is_blank else theme.BACKDROP):
            if self._workspace:
                self._workspace.draw(self._pacer.fps)
            elif not is_blank:
                _draw_splash()

    def _save_screenshot(self, path: Path) -> None:
        from PIL import Image

        self._draw()
        with whole_file(path) as scratch:
            Image.fromarray(self._window.read_pixels()).save(scratch, "PNG")

    def _close(self, *_: object) -> bool:
        """The close button and the stop signals only ask; the next tick finishes up."""
        self._is_closing = True
        return pyglet.event.EVENT_HANDLED

    def _on_file_drop(self, x: int, y: int, paths: list[str]) -> None:
        self._dropped += map(Path, paths)


def _draw_splash() -> None:
    size = imgui.get_io().display_size
    with (
        widgets.floating("splash", (size.x / 2, size.y / 2), (0.5, 0.5)),
        widgets.font_size(theme.TITLE_FONT_SIZE),
    ):
        widgets.spinner()
        imgui.same_line(spacing=theme.PADDING)
        imgui.text("Starting")
