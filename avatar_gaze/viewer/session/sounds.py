"""Choosing the voice, and what the avatar hears."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from avatar_gaze.common.files import PathLike
from avatar_gaze.live import LivePipeline
from avatar_gaze.sound.devices import list_devices
from avatar_gaze.sound.opening import is_device, is_own_track
from avatar_gaze.viewer.jobs import Jobs
from avatar_gaze.viewer.session.listing import Listing


@dataclass(frozen=True)
class _Channel:
    sound: Callable[[], PathLike | None]
    choose: Callable[[PathLike | None], None]


class Sounds:
    """A channel is "voice" or "hearing"."""

    def __init__(self, pipeline: LivePipeline, jobs: Jobs) -> None:
        self.devices = Listing(list_devices)
        self._pipeline, self._jobs = pipeline, jobs
        self._channels = {
            "voice": _Channel(lambda: pipeline.voice, pipeline.set_voice),
            "hearing": _Channel(lambda: pipeline.hearing, pipeline.set_hearing),
        }

    @property
    def levels(self) -> dict[str, float]:
        """From 0 to 1."""
        return dict(zip(self._channels, self._pipeline.sound_levels, strict=True))

    def chosen(self, channel: str) -> str | None:
        """As `--voice` takes it, in any folder."""
        sound = self._channels[channel].sound()
        if sound is None:
            return None
        return str(sound if is_device(sound) or is_own_track(sound) else Path(sound).absolute())

    def choose(self, channel: str, sound: PathLike | None) -> None:
        self._jobs.start("Opening the sound", lambda: self._channels[channel].choose(sound))
