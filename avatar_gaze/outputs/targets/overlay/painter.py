"""The thread that draws the overlay. An OpenGL context belongs to one thread, and poses must never wait."""

from collections.abc import Collection
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from avatar_gaze.avatar import Avatar, load_avatar
from avatar_gaze.outputs.targets.overlay.messages import Size, frame_message
from avatar_gaze.pose import Pose
from avatar_gaze.render import TRANSPARENT
from avatar_gaze.render.camera import Orbit
from avatar_gaze.render.offscreen import OffscreenRenderer, standalone_context


class Painter:
    """Making one raises if there is no OpenGL. Nothing is loaded or uploaded until the first frame."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "overlay-painter")
        self._renderer: OffscreenRenderer | None = None
        self._avatar: Avatar | None = None
        try:
            self._thread.submit(lambda: standalone_context().release()).result()
        except BaseException:
            self._thread.shutdown()
            raise

    def paint(
        self, avatar: Avatar | None, pose: Pose, orbit: Orbit, sizes: Collection[Size]
    ) -> Future[dict[Size, bytes]]:
        """A frame for each size. With no avatar it is the built-in head."""
        return self._thread.submit(self._paint, avatar, pose, orbit, sizes)

    def close(self) -> None:
        with suppress(RuntimeError):  # closed before
            self._thread.submit(self._release)
        self._thread.shutdown()

    def _paint(
        self, avatar: Avatar | None, pose: Pose, orbit: Orbit, sizes: Collection[Size]
    ) -> dict[Size, bytes]:
        if self._renderer is None or avatar is not self._avatar:
            self._release()
            self._renderer, self._avatar = OffscreenRenderer(avatar or load_avatar(), (1, 1)), avatar
        frames = {}
        for size in sizes:
            self._renderer.size = size
            frames[size] = frame_message(self._renderer.draw(pose, orbit, TRANSPARENT))
        return frames

    def _release(self) -> None:
        if self._renderer:
            self._renderer.close()
        self._renderer = None
