"""Requests to OBS, by version 5 of the obs-websocket protocol. The password stays inside this module."""

import base64
import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from websockets.exceptions import ConnectionClosed, WebSocketException
from websockets.sync.client import connect

from avatar_gaze.errors import SourceError

ADDRESS_VARIABLE, PASSWORD_VARIABLE = "OBS_WEBSOCKET_ADDRESS", "OBS_WEBSOCKET_PASSWORD"
PATIENCE = 5.0  # seconds to wait for an answer

_DEFAULT_HOST, _DEFAULT_PORT = "127.0.0.1", 4455
_ADDRESS = re.compile(r"(?:ws://)?(?P<host>[\w.-]*|\[[\da-fA-F:]+\])(?::(?P<port>\d{1,5}))?/?")
_SETTINGS = "Tools > WebSocket Server Settings"
_LONGEST_MESSAGE = 2**24
_IDENTIFY, _REQUEST, _RESPONSE = 1, 6, 7  # opcodes
_AUTHENTICATION_FAILED = 4009  # a close code

_password: str | None = None


class PasswordError(SourceError):
    """OBS asks for a password, or has refused the one given."""


class RequestFailed(Exception):
    def __init__(self, status: int) -> None:
        self.status = status


def set_password(password: str | None) -> None:
    """Use this in place of the environment's, until the program ends."""
    global _password
    _password = password


class Client:
    """Any fault but `RequestFailed` closes it."""

    def __init__(self) -> None:
        self.is_open = True
        self._address = _address()
        self._resources = ExitStack()
        with self._explaining():
            self._socket = self._resources.enter_context(
                connect(
                    f"ws://{self._address}",
                    proxy=None,
                    compression=None,
                    ping_interval=None,
                    open_timeout=PATIENCE,
                    close_timeout=0.5,
                    max_size=_LONGEST_MESSAGE,
                )
            )
            identity: dict[str, Any] = {"rpcVersion": 1, "eventSubscriptions": 0}
            if puzzle := self._receive()["d"].get("authentication"):
                identity["authentication"] = _proof(puzzle["salt"], puzzle["challenge"])
            self._send(_IDENTIFY, identity)
            self._receive()

    def request(self, kind: str, **fields: object) -> dict[str, Any]:
        with self._explaining():
            self._send(_REQUEST, {"requestType": kind, "requestId": kind, "requestData": fields})
            while (message := self._receive())["op"] != _RESPONSE:
                pass
            status = message["d"]["requestStatus"]
            if status["result"]:
                return message["d"].get("responseData", {})
            code = status["code"]
        raise RequestFailed(code)

    def close(self) -> None:
        self.is_open = False
        self._resources.close()

    def _send(self, opcode: int, content: dict[str, Any]) -> None:
        self._socket.send(json.dumps({"op": opcode, "d": content}))

    def _receive(self) -> dict[str, Any]:
        return json.loads(self._socket.recv(PATIENCE))

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            try:
                yield
            except BaseException:
                self.close()
                raise
        except ConnectionClosed as error:
            if error.rcvd and error.rcvd.code == _AUTHENTICATION_FAILED:
                raise PasswordError(f"OBS has refused the password. {_password_advice()}") from None
            raise SourceError("OBS has closed the connection.") from None
        except OSError:
            raise SourceError(
                f"OBS does not answer at {self._address}. Start OBS 28 or later, and enable {_SETTINGS}."
            ) from None
        except (WebSocketException, ValueError, LookupError, TypeError, AttributeError):
            raise SourceError(
                f"What answers at {self._address} is not obs-websocket 5. Check the port under {_SETTINGS}."
            ) from None


def _address() -> str:
    parts = _ADDRESS.fullmatch(os.environ.get(ADDRESS_VARIABLE, "").strip())
    if not parts or not 0 < (port := int(parts["port"] or _DEFAULT_PORT)) < 2**16:
        # Its value is not shown: other programs have the password put into the address.
        raise SourceError(f"{ADDRESS_VARIABLE} must be HOST:PORT, as in {_DEFAULT_HOST}:{_DEFAULT_PORT}.")
    return f"{parts['host'] or _DEFAULT_HOST}:{port}"


def _proof(salt: str, challenge: str) -> str:
    def digest(text: str) -> str:
        return base64.b64encode(hashlib.sha256(text.encode(errors="replace")).digest()).decode()

    password = _password or os.environ.get(PASSWORD_VARIABLE)
    if not password:
        raise PasswordError(f"OBS asks for a password. {_password_advice()}")
    return digest(digest(password + salt) + challenge)


def _password_advice() -> str:
    return f"Copy it from {_SETTINGS} > Show Connect Info, into the viewer or {PASSWORD_VARIABLE}."
