"""What a live pipeline watches, says and hears, and its settings. Each may change while it runs."""

import threading
from collections.abc import Mapping
from typing import Any

from avatar_gaze.common.files import PathLike
from avatar_gaze.config import Config
from avatar_gaze.engine import GazeEngine
from avatar_gaze.live.channel import Channel
from avatar_gaze.live.direction import Directable
from avatar_gaze.live.sampler import Sampler
from avatar_gaze.pose import SourceInfo
from avatar_gaze.sources import Frame, Source, SourceLike, open_source
from avatar_gaze.sources.capture import Capture
from avatar_gaze.sources.screen import Rect, ScreenSource


class Inputs(Directable):
    """The half of `LivePipeline` that is steered. The other half starts and stops it."""

    def __init__(self, engine: GazeEngine, source: SourceLike, loop: bool, duration: float | None) -> None:
        super().__init__(Sampler(engine, duration))
        self._engine = engine
        self._loop, self._paused, self._is_capturing = loop, False, False
        self._hidden: Rect | None = None
        self._voice, self._hearing = self._channels = [
            Channel(self._sampler, method, lambda: self._loop, lambda: self._paused)
            for method in ("speak", "hear")
        ]
        self._capture = Capture(open_source(source))
        self._stopping = threading.Event()
        self._controls = threading.RLock()
        self._steer_capture()

    def update_settings(self, values: Mapping[str, Any]) -> None:
        super().update_settings(values)
        self._steer_capture()

    def set_voice(self, sound: PathLike | None) -> None:
        """Say a file, `source`, `mic[:NAME]` or `system[:NAME]`; or with None, nothing.

        If it cannot be opened, this raises and the present voice goes on. A file starts at once, and
        repeats while `loop` is set. A device is opened only while the pipeline runs.
        """
        self._choose(self._voice, sound)

    def set_hearing(self, sound: PathLike | None) -> None:
        """As `set_voice`, for what the avatar hears."""
        self._choose(self._hearing, sound)

    def set_source(self, source: SourceLike) -> None:
        """Watch something else. If it cannot be opened, this raises and the present source goes on."""
        capture = Capture(open_source(source))
        with self._controls:
            self._capture.stop(wait=False)
            self._capture = capture
            self._steer_capture()
            if self._is_capturing and not self._stopping.is_set():
                capture.start()
            for channel in self._channels:
                channel.follow(capture)

    def seek(self, seconds: float) -> None:
        self._capture.seek(seconds)

    def hide_screen_rect(self, left: int | None, top: int = 0, width: int = 0, height: int = 0) -> None:
        """Paint this part of the desktop out of a screen source. `None` shows it again."""
        self._hidden = None if left is None else Rect(left, top, width, height)
        self._steer_capture()

    @property
    def config(self) -> Config:
        return self._engine.config

    @config.setter
    def config(self, config: Config) -> None:
        with self._sampler.engine() as engine:
            engine.config = config
        self._steer_capture()

    @property
    def paused(self) -> bool:
        """Pausing holds the picture. The avatar goes on watching it."""
        return self._paused

    @paused.setter
    def paused(self, paused: bool) -> None:
        self._paused = paused
        self._steer_capture()

    @property
    def loop(self) -> bool:
        return self._loop

    @loop.setter
    def loop(self, loop: bool) -> None:
        self._loop = loop
        self._steer_capture()

    @property
    def voice(self) -> PathLike | None:
        return self._voice.sound

    @property
    def hearing(self) -> PathLike | None:
        return self._hearing.sound

    @property
    def has_voice(self) -> bool:
        """Whether a voice is set, or `speak` has been called."""
        return self._has_spoken or self._voice.sound is not None

    @property
    def has_sound(self) -> bool:
        """Whether there is a voice or anything to hear, set or pushed."""
        return self.has_voice or self._has_heard or self._hearing.sound is not None

    @property
    def started(self) -> bool:
        return self._sampler.origin is not None

    @property
    def source(self) -> Source:
        return self._capture.source

    @property
    def source_info(self) -> SourceInfo:
        frame = self.frame
        return SourceInfo(*(frame or self.source).size, self.config.engine.fov, self.source.kind)

    @property
    def frame(self) -> Frame | None:
        newest = self._capture.newest
        return newest.frame if newest else None

    @property
    def position(self) -> float:
        """Seconds into the source."""
        frame = self.frame
        return frame.time if frame else 0.0

    @property
    def sound_status(self) -> str:
        """The part of `status` that is about sound."""
        return self._voice.fault or self._hearing.fault

    def _choose(self, channel: Channel, sound: PathLike | None) -> None:
        capture = self._capture
        feed = channel.open(sound, capture)  # may be slow, so the other controls stay free
        with self._controls:
            channel.use(sound, feed)
            if capture is not self._capture:
                channel.follow(self._capture)

    def _stop_sound(self) -> None:
        with self._controls:
            for channel in self._channels:
                channel.stop()

    def _steer_capture(self) -> None:
        with self._controls:
            self._capture.set_loop(self._loop)
            self._capture.set_paused(self._paused or not (self.started or self.source.is_live))
            self.source.max_rate = self.config.engine.max_rate
            if isinstance(self.source, ScreenSource):
                self.source.hidden = self._hidden
