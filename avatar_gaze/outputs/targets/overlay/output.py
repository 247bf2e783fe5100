"""`overlay://`: draws the newest pose for each page that has asked for a frame."""

import asyncio
import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from websockets.asyncio.server import ServerConnection, broadcast
from websockets.frames import CloseCode

from avatar_gaze.avatar import Avatar
from avatar_gaze.errors import AvatarGazeError
from avatar_gaze.outputs.base import RATE, Output
from avatar_gaze.outputs.targets.background import Background
from avatar_gaze.outputs.targets.overlay.messages import Size, size_asked
from avatar_gaze.outputs.targets.overlay.painter import Painter
from avatar_gaze.outputs.targets.overlay.site import respond
from avatar_gaze.outputs.targets.serving import listen, serve_until_cancelled
from avatar_gaze.outputs.targets.target import Target
from avatar_gaze.pose import Event, Pose
from avatar_gaze.render.camera import Orbit

if TYPE_CHECKING:
    from avatar_gaze.live import LivePipeline

logger = logging.getLogger(__name__)

_MOST_PAGES = 8
_MOST_OWED = 2  # one frame on its way while the page shows another
_LONGEST_REQUEST = 64  # bytes
_REST_AFTER_FAILURE = 2.0  # seconds


@dataclass
class _Page:
    size: Size = (1, 1)
    owed: int = 0


class OverlayOutput(Output):
    """Serves the page at `address`. Any thread may set `avatar`, `orbit` and `mirror`.

    With `mirror` None the motion is mirrored unless the source is a camera.
    """

    def __init__(self, target: Target, avatar: Avatar | None = None, mirror: bool | None = None) -> None:
        self.address = f"http://{target.address}/"
        self.avatar, self.orbit, self.mirror = avatar, Orbit(zoom=target.zoom), mirror
        self.frames_drawn = 0
        self._fps = target.fps
        self._pipeline: LivePipeline | None = None
        self._pages: dict[ServerConnection, _Page] = {}
        self._pose = Pose()
        self._tick: int | None = None
        self._is_due = False
        self._changed = asyncio.Event()
        self._listener = listen(target)
        try:
            self._painter = Painter()
        except BaseException:
            self._listener.close()
            raise
        self._background = Background(self._run(), "overlay")
        logger.info("The overlay is at %s (in OBS, add a Browser source with that URL).", self.address)

    @property
    def pages(self) -> int:
        """How many are open."""
        return len(self._pages)

    def attach(self, pipeline: "LivePipeline") -> None:
        self._pipeline = pipeline

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        self._pose = pose
        tick = math.floor(
            (pose.time + 0.5 / RATE) * self._fps
        )  # off the poses' times, which round either way
        if tick != self._tick:
            self._tick = tick
            self._background.call(self._come_due)

    def close(self) -> None:
        self._background.stop()
        self._listener.close()
        self._painter.close()

    async def _run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(
                serve_until_cancelled(
                    self._listener, self._attend, process_request=respond, max_size=_LONGEST_REQUEST
                )
            )
            while True:
                await self._changed.wait()
                self._changed.clear()
                await self._draw_if_wanted()

    async def _attend(self, client: ServerConnection) -> None:
        if len(self._pages) >= _MOST_PAGES:
            await client.close(CloseCode.TRY_AGAIN_LATER, "Too many pages are open.")
            return
        page = self._pages[client] = _Page()
        try:
            async for message in client:
                if not (size := size_asked(message)):
                    await client.close(CloseCode.UNSUPPORTED_DATA, "Expected WIDTHxHEIGHT.")
                    return
                self._is_due = self._is_due or size != page.size
                page.size, page.owed = size, min(page.owed + 1, _MOST_OWED)
                self._changed.set()
        finally:
            del self._pages[client]

    def _come_due(self) -> None:
        self._is_due = True
        self._changed.set()

    async def _draw_if_wanted(self) -> None:
        waiting = {
            client: page.size
            for client, page in self._pages.items()
            if page.owed and not client.transport.get_write_buffer_size()
        }
        if not (waiting and self._is_due):
            return
        self._is_due = False
        try:
            frames = await asyncio.wrap_future(
                self._painter.paint(self.avatar, self._motion(), self.orbit, set(waiting.values()))
            )
        except AvatarGazeError as error:  # another avatar may do better
            self._report(f"The overlay cannot be drawn. {error}")
            await asyncio.sleep(_REST_AFTER_FAILURE)
            return
        self._recover()
        self.frames_drawn += 1
        for client, size in waiting.items():
            if page := self._pages.get(client):
                page.owed -= 1
                broadcast([client], frames[size])

    def _motion(self) -> Pose:
        mirror = self.mirror
        if mirror is None:
            mirror = self._pipeline is None or self._pipeline.source.kind != "camera"
        return self._pose.mirrored() if mirror else self._pose
