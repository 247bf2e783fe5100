"""A WebSocket server on loopback that sends every client one JSON message a pose."""

import asyncio
import ipaddress
import logging
import os
import socket
from collections.abc import Sequence

from websockets.asyncio.server import ServerConnection, broadcast, serve

from avatar_gaze.errors import OutputError
from avatar_gaze.outputs.base import Output
from avatar_gaze.outputs.files.take_schema import pose_values, to_json
from avatar_gaze.outputs.targets.background import Background
from avatar_gaze.outputs.targets.target import LOOPBACK, Target
from avatar_gaze.pose import Event, Pose

logger = logging.getLogger(__name__)

# The library logs a traceback for each visitor that speaks no WebSocket, such as a browser tab.
_library_logger = logging.getLogger(f"{__name__}.library")
_library_logger.setLevel(logging.CRITICAL)

_MAX_BACKLOG_BYTES = 2**14
_CLOSE_TIMEOUT = 0.5  # seconds


class WebSocketOutput(Output):
    """A client that falls behind misses poses; the others do not notice."""

    def __init__(self, target: Target) -> None:
        host = listening_host(target)
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            self._listener = socket.create_server((host, target.port), family=family)
        except OSError as error:
            raise OutputError(
                f"Cannot listen on {target.address}: {os.strerror(error.errno or 0)}. Choose another port."
            ) from error
        self._clients: set[ServerConnection] = set()
        self._background = Background(self._serve(), "websocket")
        logger.info("Serving poses at ws://%s.", target.address)

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        self._background.call(self._broadcast, pose, events)

    def close(self) -> None:
        self._background.stop()
        self._listener.close()

    async def _serve(self) -> None:
        server = await serve(self._attend, sock=self._listener, compression=None, logger=_library_logger)
        try:
            await asyncio.Future()
        finally:
            server.close()
            await asyncio.wait([asyncio.create_task(server.wait_closed())], timeout=_CLOSE_TIMEOUT)
            for client in self._clients:
                client.transport.abort()

    async def _attend(self, client: ServerConnection) -> None:
        self._clients.add(client)
        try:
            async for _ in client:  # Unread messages would pile up and block the keep-alive pings.
                pass
        finally:
            self._clients.discard(client)

    def _broadcast(self, pose: Pose, events: Sequence[Event]) -> None:
        ready = [c for c in self._clients if c.transport.get_write_buffer_size() < _MAX_BACKLOG_BYTES]
        if ready:
            broadcast(ready, to_json(pose_values(pose, events)))
        if len(ready) < len(self._clients):
            self._report("A WebSocket client reads too slowly, so it misses poses.")
        else:
            self._recover()


def listening_host(target: Target) -> str:
    """The loopback address to bind. Where the avatar looks is not for other computers to read."""
    host = LOOPBACK if target.host == "localhost" else target.host
    try:
        if ipaddress.ip_address(host).is_loopback:
            return host
    except ValueError:
        pass
    raise OutputError(
        f"ws:// starts a server, and only on this computer, not at {target.host}. "
        f"Use ws://{LOOPBACK}:{target.port} and connect your program to it."
    )
