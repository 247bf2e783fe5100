"""The Virtual Motion Capture protocol: bones and blend shapes as OSC over UDP."""

import socket
from collections.abc import Iterator, Sequence
from functools import lru_cache

from pythonosc.osc_message_builder import build_msg
from pythonosc.parsing import osc_types

from avatar_gaze.avatar import Avatar
from avatar_gaze.avatar.rig.humanoid import joint_rotations
from avatar_gaze.common.rotations import quaternion_of
from avatar_gaze.errors import OutputError
from avatar_gaze.outputs.base import FULL_LOOK, Output
from avatar_gaze.outputs.skeleton import lacks_neck, rest_offsets
from avatar_gaze.outputs.targets.target import Target
from avatar_gaze.pose import Event, Pose

_MAX_PACKET_BYTES = 1472  # 1500, less the IP and UDP headers
_BUNDLE_HEAD = osc_types.write_string("#bundle") + osc_types.write_date(osc_types.IMMEDIATELY)

_JOINTS = {"head": ("neck", "head"), "eyes": ("leftEye", "rightEye")}
_MOVEMENTS = {"eyes": ("left", "right", "up", "down"), "blink": ("blink",), "brows": ("brow",)}

# `Blink` comes without `Blink_L` and `Blink_R`: receivers add them up, which pushes the lids too far.
_SHAPES = {
    "vrm0": {"blink": "Blink", "left": "LookLeft", "right": "LookRight", "up": "LookUp", "down": "LookDown"},
    "vrm1": {"blink": "blink", "left": "lookLeft", "right": "lookRight", "up": "lookUp", "down": "lookDown"},
    "arkit": {
        "blink": "eyeBlinkLeft eyeBlinkRight",
        "brow": "browInnerUp browOuterUpLeft browOuterUpRight",
        "left": "eyeLookOutLeft eyeLookInRight",
        "right": "eyeLookInLeft eyeLookOutRight",
        "up": "eyeLookUpLeft eyeLookUpRight",
        "down": "eyeLookDownLeft eyeLookDownRight",
    },
}


class VmcOutput(Output):
    def __init__(self, target: Target, avatar: Avatar | None = None) -> None:
        self._target = target
        self._joints = [joint for part in target.parts for joint in _JOINTS.get(part, ())]
        self._offsets = rest_offsets(avatar)
        self._lacks_neck = lacks_neck(avatar) and "neck" in self._joints
        if self._lacks_neck:  # the receiver would drop the neck's share
            self._joints.remove("neck")
            self._offsets["head"] = self._offsets["neck"] + self._offsets["head"]
        self._shapes = dict(_shapes_for(target))
        self._socket = _connected_socket(target)

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        try:
            for packet in _bundles(self._messages(pose)):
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

    def _messages(self, pose: Pose) -> Iterator[bytes]:
        yield _message("/VMC/Ext/OK", 1)
        yield _message("/VMC/Ext/T", float(pose.time))
        rotations = joint_rotations(pose)
        if self._lacks_neck:
            rotations["head"] = rotations["neck"] @ rotations["head"]
        for joint in self._joints:
            x, y, z = self._offsets[joint].tolist()
            qx, qy, qz, qw = quaternion_of(rotations[joint]).tolist()
            # Unity's axes are ours with X mirrored, which reverses the turns about Y and Z.
            yield _message("/VMC/Ext/Bone/Pos", _capitalised(joint), -x, y, z, qx, -qy, -qz, qw)
        weights = _weights(pose)
        for shape, movement in self._shapes.items():
            yield _message("/VMC/Ext/Blend/Val", shape, weights[movement])
        yield _message("/VMC/Ext/Blend/Apply")


def _shapes_for(target: Target) -> Iterator[tuple[str, str]]:
    """Each blend shape to send, with the movement that drives it."""
    for names in target.names:
        shapes = _SHAPES["arkit" if names == "perfectsync" else names]
        for movement in (movement for part in target.parts for movement in _MOVEMENTS.get(part, ())):
            for shape in shapes.get(movement, "").split():
                yield _capitalised(shape) if names == "perfectsync" else shape, movement


def _weights(pose: Pose) -> dict[str, float]:
    """The looks are for avatars whose eyes have no bones."""
    right, up = pose.eye_yaw / FULL_LOOK, pose.eye_pitch / FULL_LOOK
    weights = {"blink": pose.blink, "brow": pose.brow, "left": -right, "right": right, "up": up, "down": -up}
    return {movement: min(max(0.0, float(weight)), 1.0) for movement, weight in weights.items()}


def _capitalised(name: str) -> str:
    return name[0].upper() + name[1:]


@lru_cache(maxsize=128, typed=True)  # most weights are 0, pose after pose
def _message(address: str, *arguments: str | float) -> bytes:
    return build_msg(address, list(arguments)).dgram


def _bundles(messages: Iterator[bytes]) -> Iterator[bytes]:
    """python-osc's bundle builder parses all that it builds, and knows no size limit."""
    packet = _BUNDLE_HEAD
    for message in messages:
        element = osc_types.write_int(len(message)) + message
        if len(packet) + len(element) > _MAX_PACKET_BYTES:
            yield packet
            packet = _BUNDLE_HEAD
        packet += element
    yield packet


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
