"""The live targets, and among them the overlay, which shows what the window shows."""

from collections.abc import Iterator, Mapping

from avatar_gaze.avatar import Avatar
from avatar_gaze.live import LivePipeline
from avatar_gaze.outputs import Output, open_output
from avatar_gaze.outputs.targets.overlay import OverlayOutput
from avatar_gaze.outputs.targets.target import parse_target
from avatar_gaze.render.camera import Orbit
from avatar_gaze.viewer.jobs import Jobs


class Targets(Mapping[str, Output]):
    """The open ones, by URL. `avatar` is None for the built-in head, as for `open_output`."""

    def __init__(
        self, pipeline: LivePipeline, jobs: Jobs, avatar: Avatar | None, mirror: bool | None
    ) -> None:
        self.air_url = "overlay://"  # the last overlay's, so that OBS finds the next at the same address
        self._pipeline, self._jobs, self._avatar, self._mirror = pipeline, jobs, avatar, mirror
        self._open: dict[str, Output] = {}

    def __getitem__(self, url: str) -> Output:
        return self._open[url]

    def __iter__(self) -> Iterator[str]:
        return iter(self._open)

    def __len__(self) -> int:
        return len(self._open)

    @property
    def overlays(self) -> dict[str, OverlayOutput]:
        return {url: target for url, target in self._open.items() if isinstance(target, OverlayOutput)}

    def add(self, url: str) -> None:
        if url not in self._open:
            self._open[url] = target = open_output(url, self._avatar, self._mirror)
            self._pipeline.add_output(target)
            if isinstance(target, OverlayOutput):
                self.air_url = url

    def remove(self, url: str) -> None:
        target = self._open.pop(url)
        self._pipeline.remove_output(target)
        self._jobs.start("Disconnecting", target.close)

    def use_avatar(self, avatar: Avatar | None) -> None:
        self._avatar = avatar
        for overlay in self.overlays.values():
            overlay.avatar = avatar
        for url in [url for url in self._open if parse_target(url).scheme == "vmc"]:
            self.remove(url)  # it sends the bones of the avatar that it was opened with
            self.add(url)

    def frame(self, orbit: Orbit, mirror: bool | None) -> None:
        for overlay in self.overlays.values():
            overlay.orbit, overlay.mirror = orbit, mirror
