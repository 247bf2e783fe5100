"""The Virtual Motion Capture protocol: bones and blend shapes as OSC over UDP."""

import logging
import socket
from collections import deque
from collections.abc import Sequence
from typing import TYPE_CHECKING

from avatar_gaze.avatar import Avatar
from avatar_gaze.errors import OutputError
from avatar_gaze.outputs.base import Output
from avatar_gaze.outputs.targets.osc_frame import OscFrame
from avatar_gaze.outputs.targets.target import Target
from avatar_gaze.outputs.targets.vmc_bones import Bones
from avatar_gaze.outputs.targets.vmc_shapes import Shapes
from avatar_gaze.outputs.targets.voice import MouthGate
from avatar_gaze.pose import Event, Pose

if TYPE_CHECKING:
    from avatar_gaze.live import LivePipeline

logger = logging.getLogger(__name__)


class VmcOutput(Output):
    """Given the VRM that the receiver shows, it moves that as the viewer does."""

    def __init__(self, target: Target, avatar: Avatar | None = None) -> None:
        self._target, self._avatar = target, avatar
        self._gate = MouthGate(target.parts)
        self._layouts: dict[tuple[str, ...], _Layout] = {}
        self._prepared: deque[tuple[Pose, list[bytes]]] = deque()
        self._socket = _connected_socket(target)

    def attach(self, pipeline: "LivePipeline") -> None:
        self._gate.pipeline = pipeline
        if self._avatar is None and {"head", "eyes", "chest"} & set(self._target.parts):
            logger.info(
                "VMC is sent for a standard body. For an exact fit, give the receiver's VRM as --avatar."
            )

    def prepare(self, poses: Sequence[Pose]) -> None:
        self._prepared = deque([(pose, self._packets(pose)) for pose in poses])

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        is_prepared = self._prepared and self._prepared[0][0] is pose
        try:
            for packet in self._prepared.popleft()[1] if is_prepared else self._packets(pose):
                self._socket.send(packet)
        except OSError:
            self._report(
                f"Nothing receives VMC at {self._target.address}. Turn on the program's VMC receiver and "
                "check its port; sending goes on."
            )
        else:
            self._recover()

    def close(self) -> None:
        self._socket.close()

    def _packets(self, pose: Pose) -> list[bytes]:
        parts = self._gate.parts(pose)
        if parts not in self._layouts:
            self._layouts[parts] = _Layout(parts, self._target, self._avatar)
        return self._layouts[parts].packets(pose)


class _Layout:
    """The messages of one pose. The eyes go by bones or by shapes: a receiver would add the two."""

    def __init__(self, parts: tuple[str, ...], target: Target, avatar: Avatar | None) -> None:
        but_eyes = tuple(part for part in parts if part != "eyes")
        by_bones = avatar.rig.has_eye_bones if avatar else target.eyes == "bones"
        by_shapes = not by_bones and (avatar is None or avatar.rig.eyes_turn)
        self._bones = Bones(parts if by_bones else but_eyes, avatar)
        self._shapes = Shapes(parts if by_shapes else but_eyes, target.names, avatar)
        self._frame = OscFrame(
            [
                ("/VMC/Ext/OK", [1], 0),
                ("/VMC/Ext/T", [], 1),
                *(("/VMC/Ext/Bone/Pos", [name], 7) for name in self._bones.names),
                *(("/VMC/Ext/Blend/Val", [name], 1) for name in self._shapes.names),
                ("/VMC/Ext/Blend/Apply", [], 0),
            ]
        )

    def packets(self, pose: Pose) -> list[bytes]:
        return self._frame.packets([pose.time, *self._bones.floats(pose), *self._shapes.floats(pose)])


def _connected_socket(target: Target) -> socket.socket:
    """Only a connected UDP socket hears that nobody listens."""
    try:
        choices = socket.getaddrinfo(target.host, target.port, type=socket.SOCK_DGRAM)
        # Most receivers listen on IPv4 alone, though `localhost` may name ::1 first.
        family, kind, _, _, address = min(choices, key=lambda choice: choice[0] != socket.AF_INET)
        sender = socket.socket(family, kind)
        sender.setblocking(False)
        sender.connect(address)
    except OSError as error:
        raise OutputError(
            f"Cannot send VMC to {target.address}: {error.strerror}. Check the host."
        ) from error
    return sender
