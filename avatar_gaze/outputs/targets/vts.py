"""A VTube Studio plugin that stands in for the face tracker."""

import asyncio
import json
import logging
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from platformdirs import user_config_path
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from avatar_gaze.outputs.base import Output
from avatar_gaze.outputs.targets.background import Background
from avatar_gaze.outputs.targets.target import Target
from avatar_gaze.outputs.targets.voice import MouthGate
from avatar_gaze.outputs.targets.vts_face import LIP_SYNC, face_values
from avatar_gaze.pose import Event, Pose

if TYPE_CHECKING:
    from avatar_gaze.live import LivePipeline

logger = logging.getLogger(__name__)

RETRY_PERIOD = 1.0  # seconds between attempts to connect
REPLY_TIMEOUT = 5.0

_PLUGIN = {"pluginName": "avatar-gaze", "pluginDeveloper": "avatar-gaze"}
_RESEND_PERIOD = 0.5  # VTube Studio lets go of a parameter after 1 s
_MAX_UNANSWERED = 4  # it replies once a drawn frame, so waiting for each reply would halve our rate
_NOT_AUTHENTICATED, _DENIED, _UNKNOWN_PARAMETER = 8, 50, 453


class _ApiError(Exception):
    def __init__(self, reply: dict[str, Any]) -> None:
        super().__init__(str(reply.get("message")))
        self.id = reply.get("errorID")


class _RefusedError(Exception):
    """The user said no, so we do not ask again."""


class VtsOutput(Output):
    """Connects, and reconnects, in the background. Only the newest pose waits to be sent."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._token_file = token_file(target)
        self._token = _read_token(self._token_file)
        self._pose = Pose()
        self._gate = MouthGate(target.parts)
        self._fresh = asyncio.Event()
        self._background = Background(self._stay_connected(), "vtube-studio")

    def attach(self, pipeline: "LivePipeline") -> None:
        self._gate.pipeline = pipeline

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        self._pose = pose
        self._background.call(self._fresh.set)

    def close(self) -> None:
        self._background.stop()

    async def _stay_connected(self) -> None:
        address = self._target.address
        while True:
            try:
                async with connect(
                    f"ws://{address}", proxy=None, compression=None, close_timeout=0.5
                ) as studio:
                    await self._authenticate(studio)
                    await self._inject(studio)
            except _RefusedError:
                self._report("VTube Studio refused the plugin. To be asked again, start this target again.")
                return
            except _ApiError as error:
                self._report(f"VTube Studio says: {error}")
            except (OSError, WebSocketException, ValueError):
                self._report(
                    f"VTube Studio does not answer at {address}. Start it, turn on its plugin API "
                    "and check the port; trying again."
                )
            await asyncio.sleep(RETRY_PERIOD)

    async def _authenticate(self, studio: ClientConnection) -> None:
        if self._token and await self._accepts_token(studio):
            return
        self._report("Click 'Allow' in VTube Studio to let avatar-gaze move the model.")
        await _request(studio, "AuthenticationTokenRequest", _PLUGIN)
        try:
            self._token = str((await _reply(studio, timeout=None)).get("authenticationToken", ""))
        except _ApiError as error:
            if error.id == _DENIED:
                raise _RefusedError from error
            raise
        _save_token(self._token_file, self._token)
        if not await self._accepts_token(studio):
            raise _RefusedError

    async def _accepts_token(self, studio: ClientConnection) -> bool:
        await _request(studio, "AuthenticationRequest", _PLUGIN | {"authenticationToken": self._token})
        try:
            accepted = (await _reply(studio, REPLY_TIMEOUT)).get("authenticated") is True
        except _ApiError as error:
            if error.id != _DENIED:
                raise
            return False
        if accepted:
            logger.info("Connected to VTube Studio at %s.", self._target.address)
            self.status = ""
        return accepted

    async def _inject(self, studio: ClientConnection) -> None:
        """Returns when the user revokes our access."""
        unanswered, has_lip_sync = 0, True
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(_RESEND_PERIOD):
                    await self._fresh.wait()
            self._fresh.clear()
            pose = self._pose
            if not (injection := _injection(pose, self._gate.parts(pose), has_lip_sync))["parameterValues"]:
                continue
            await _request(studio, "InjectParameterDataRequest", injection)
            if unanswered < _MAX_UNANSWERED - 1:
                unanswered += 1
                continue
            try:
                await _reply(studio, REPLY_TIMEOUT)
                self._recover()
            except _ApiError as error:
                if error.id in (_NOT_AUTHENTICATED, _DENIED):
                    return
                if error.id == _UNKNOWN_PARAMETER and has_lip_sync:
                    has_lip_sync = False
                    for _ in range(unanswered):  # they had the same fault
                        with suppress(_ApiError):
                            await _reply(studio, REPLY_TIMEOUT)
                    unanswered = 0
                else:
                    self._report(f"VTube Studio says: {error}")


def _injection(pose: Pose, parts: Sequence[str], has_lip_sync: bool = True) -> dict[str, Any]:
    values = face_values(pose, parts).items()
    return {
        "faceFound": "head" in parts,  # else the user's own tracker decides
        "mode": "set",
        "parameterValues": [
            {"id": name, "value": value} for name, value in values if has_lip_sync or name not in LIP_SYNC
        ],
    }


async def _request(studio: ClientConnection, kind: str, data: dict[str, Any]) -> None:
    header = {"apiName": "VTubeStudioPublicAPI", "apiVersion": "1.0", "requestID": "avatar-gaze"}
    await studio.send(json.dumps(header | {"messageType": kind, "data": data}))


async def _reply(studio: ClientConnection, timeout: float | None) -> dict[str, Any]:
    async with asyncio.timeout(timeout):
        message = json.loads(await studio.recv())
    match message:
        case {"messageType": "APIError", "data": dict(data)}:
            raise _ApiError(data)
        case {"messageType": str(), "data": dict(data)}:
            return data
    raise ValueError("not a reply of VTube Studio's")


def token_file(target: Target) -> Path:
    """One a computer: a token outlives a change of port, and is shown to no other host."""
    return user_config_path("avatar-gaze", appauthor=False) / f"vts-token-{quote(target.host, safe='')}"


def _read_token(path: Path) -> str:
    try:
        return path.read_text(encoding="ascii").strip()
    except (OSError, ValueError):
        return ""


def _save_token(path: Path, token: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
        path.write_text(token, encoding="ascii")
    except OSError as error:
        logger.warning("Cannot keep the token in %s: %s. VTube Studio will ask again.", path, error.strerror)
