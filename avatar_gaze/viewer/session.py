"""Everything that the user can do in the viewer, apart from how it is drawn."""

import logging
from collections import deque
from collections.abc import Callable
from pathlib import Path

from avatar_gaze.avatar import SUFFIXES as AVATAR_SUFFIXES
from avatar_gaze.avatar import Avatar, load_avatar
from avatar_gaze.common.files import check_outputs
from avatar_gaze.config import Config
from avatar_gaze.config.parameters import Region
from avatar_gaze.live import LivePipeline
from avatar_gaze.outputs import Output, open_output
from avatar_gaze.outputs.base import RATE
from avatar_gaze.pose import Pose
from avatar_gaze.settings import load_settings, save_settings
from avatar_gaze.sources import default_source, open_source
from avatar_gaze.viewer.jobs import Jobs
from avatar_gaze.viewer.notices import reporting_errors
from avatar_gaze.viewer.options import Options
from avatar_gaze.viewer.recording import Recording

logger = logging.getLogger(__name__)

HISTORY_SECONDS = 6


class Session:
    """Making one opens files and devices, so it may take seconds; nothing runs until `start`.

    Afterwards no method waits, and a refusal is logged instead of raised.
    """

    def __init__(self, options: Options) -> None:
        self._options = options
        self.avatar = load_avatar(options.avatar, options.rig)
        self._avatar_path = Path(options.avatar) if options.avatar else None
        source = default_source() if options.source is None else open_source(options.source)
        self.pipeline = LivePipeline(
            source, options.config, options.seed, loop=options.loop, duration=options.duration
        )
        self.preset = options.preset
        self.jobs = Jobs()
        self.recording = Recording(self.pipeline, self.jobs, mirror=bool(options.mirror))
        self.targets: dict[str, Output] = {}
        self.history: deque[Pose] = deque(maxlen=round(HISTORY_SECONDS * RATE))
        self.hides_own_window = True
        self.on_new_avatar: Callable[[Avatar], object] = lambda _: None  # may refuse it
        self._mirror = options.mirror
        self._is_ended = self._has_had_a_picture = False

    def start(self) -> None:
        """Unlike the buttons, a bad `--to` or `--record` raises."""
        if self._options.source is None and self.pipeline.source.kind == "demo":
            logger.info("No camera was found, so this is the demo. Drop a video on the window to watch it.")
        self.pipeline.on_pose(self.history.append)
        for url in self._options.targets:
            self._connect(url)
        if self._options.record:
            self.recording.start(self._options.record, self._own_avatar, ends_with_source=True)
        self.pipeline.start()

    def update(self) -> None:
        """Call this often. A worker's refusal becomes a notice, if a user is there to choose another source.

        It is raised if the first source never gave a picture, or the run is timed. So is any other error.
        """
        self._has_had_a_picture |= self.pipeline.frame is not None
        if self._has_had_a_picture and self._options.duration is None:
            with reporting_errors():
                self.pipeline.check()
        else:
            self.pipeline.check()
        self.recording.update()
        self.jobs.collect()

    def end(self) -> None:
        self._is_ended = True

    def close(self) -> None:
        try:
            self.recording.close()
        finally:
            self.pipeline.stop()

    @property
    def is_over(self) -> bool:
        return self._is_ended or (self._options.duration is not None and self.pipeline.finished)

    # What is shown

    @property
    def avatar_name(self) -> str:
        return self._avatar_path.name if self._avatar_path else "Built-in head"

    def pose(self) -> Pose:
        """Once a timed run is over this stays at its last sample, so that the screenshot matches the take."""
        return self.history[-1] if self.is_over and self.history else self.pipeline.pose()

    @property
    def aspect(self) -> float:
        picture = self.pipeline.source_info
        return picture.width / picture.height

    @property
    def mirrors_picture(self) -> bool:
        return self.pipeline.source.kind == "camera"

    @property
    def mirrors_motion(self) -> bool:
        """One of the two must be mirrored, or the avatar would turn away from what is shown beside it."""
        return not self.mirrors_picture if self._mirror is None else self._mirror

    def toggle_mirror(self) -> None:
        self._mirror = not self.mirrors_motion

    # Opening

    def open_file(self, path: Path) -> None:
        """An avatar, settings or a source, by its suffix."""
        suffix = path.suffix.lower()
        if suffix in AVATAR_SUFFIXES:
            self.open_avatar(path)
        elif suffix == ".toml":
            self.load_settings(path)
        else:
            self.open_source(str(path))

    def open_source(self, name: str) -> None:
        self.jobs.start("Opening the source", lambda: open_source(name), self.pipeline.set_source)

    def open_avatar(self, path: Path | None) -> None:
        def use(avatar: Avatar) -> None:
            self.on_new_avatar(avatar)
            self.avatar, self._avatar_path = avatar, path
            if not avatar.rig.eyes_turn:
                logger.info("The eyes of %s cannot turn. 'avatar-gaze inspect' says more.", self.avatar_name)

        self.jobs.start("Loading the avatar", lambda: load_avatar(path), use)

    # Playing

    @property
    def is_playing(self) -> bool:
        has_run_out = self.pipeline.finished and not self.is_over
        return not (self.pipeline.paused or has_run_out)

    def toggle_pause(self) -> None:
        self.pipeline.paused = self.is_playing
        if self.pipeline.finished:
            self.pipeline.seek(0)

    def toggle_loop(self) -> None:
        self.pipeline.loop = not self.pipeline.loop

    def skip(self, seconds: float) -> None:
        if length := self.pipeline.source.duration:
            self.pipeline.seek(min(max(self.pipeline.position + seconds, 0), length))

    # Settings

    @property
    def config(self) -> Config:
        return self.pipeline.config

    def set_parameter(self, key: str, value: object) -> None:
        with reporting_errors():
            self.pipeline.config = self.config.updated({key: value})

    def choose_preset(self, name: str) -> None:
        """Regions stay: they belong to the scene, and took some drawing."""
        self.preset = name
        self.pipeline.config = Config.preset(name).updated({"regions": self.config.to_dict()["regions"]})

    def add_region(self, kind: str, region: Region) -> None:
        key = f"regions.{kind}"
        self.set_parameter(key, [*self.config[key], region])

    def remove_region(self, kind: str, region: Region) -> None:
        key = f"regions.{kind}"
        self.set_parameter(key, [other for other in self.config[key] if other != region])

    def load_settings(self, path: Path) -> None:
        with reporting_errors():
            self.pipeline.config = load_settings(path, Config.preset(self.preset))
            logger.info("Loaded the settings in %s", path)

    def save_settings(self, path: Path) -> None:
        with reporting_errors():
            check_outputs([path], [self.pipeline.source.path, self._avatar_path, self._options.rig])
            save_settings(self.config, path)
            logger.info("Saved the settings to %s", path)

    # Outputs

    @property
    def _own_avatar(self) -> Avatar | None:
        """For the built-in bust, outputs use their standard skeleton."""
        return self.avatar if self._avatar_path else None

    def toggle_recording(self) -> None:
        if self.recording.recorder:
            self.recording.stop()
            return
        with reporting_errors():
            self.recording.start(self.recording.new_paths(), self._own_avatar)

    def add_target(self, url: str) -> None:
        with reporting_errors():
            self._connect(url)

    def remove_target(self, url: str) -> None:
        target = self.targets.pop(url)
        self.pipeline.remove_output(target)
        self.jobs.start("Disconnecting", target.close)

    def _connect(self, url: str) -> None:
        if url not in self.targets:
            self.targets[url] = open_output(url, self._own_avatar, mirror=bool(self._options.mirror))
            self.pipeline.add_output(self.targets[url])
