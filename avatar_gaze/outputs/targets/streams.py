"""Opening a live output by its URL."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from avatar_gaze.avatar import Avatar
from avatar_gaze.outputs.base import Output
from avatar_gaze.outputs.targets.json_lines import JsonLinesOutput
from avatar_gaze.outputs.targets.target import parse_target
from avatar_gaze.outputs.targets.vmc import VmcOutput
from avatar_gaze.outputs.targets.vts import VtsOutput
from avatar_gaze.outputs.targets.websocket import WebSocketOutput
from avatar_gaze.pose import Event, Pose

if TYPE_CHECKING:
    from avatar_gaze.live import LivePipeline


def open_output(url: str, avatar: Avatar | None = None, mirror: bool | None = None) -> Output:
    """The receiver need not be running yet. VMC poses `avatar`'s bones, and an overlay draws it.

    Unless `mirror` says, only an overlay is mirrored, and only while the source is no camera.
    """
    target = parse_target(url)
    output: Output
    match target.scheme:
        case "overlay":
            from avatar_gaze.outputs.targets.overlay import OverlayOutput  # loads OpenGL

            return OverlayOutput(target, avatar, mirror)
        case "vmc":
            output = VmcOutput(target, avatar)
        case "vts":
            output = VtsOutput(target)
        case "ws":
            output = WebSocketOutput(target)
        case _:
            output = JsonLinesOutput()
    return _Mirrored(output) if mirror else output


class _Mirrored(Output):
    def __init__(self, output: Output) -> None:
        self._output = output

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        self._output.send(pose.mirrored(), events)
        self.status = self._output.status

    def attach(self, pipeline: "LivePipeline") -> None:
        self._output.attach(pipeline)

    def close(self) -> None:
        self._output.close()
