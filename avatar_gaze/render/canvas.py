"""What an avatar is drawn on, with either of two kinds of antialiasing."""

from collections.abc import Callable, Sequence

import moderngl

from avatar_gaze.errors import GraphicsError
from avatar_gaze.render import TRANSPARENT

_SAMPLES = 4
_TILE = 8  # pixels


class Canvas:
    """Multisampled, unless it is given the program that smooths edges afterwards, which costs far less."""

    def __init__(
        self, ctx: moderngl.Context, size: tuple[int, int], smoother: moderngl.Program | None
    ) -> None:
        largest = min(ctx.info["GL_MAX_RENDERBUFFER_SIZE"], ctx.info["GL_MAX_TEXTURE_SIZE"])
        if not 0 < min(size) <= max(size) <= largest:
            raise GraphicsError(
                f"Cannot draw at {size[0]}x{size[1]}: each side must be 1 to {largest} pixels."
            )
        samples = 0 if smoother else min(_SAMPLES, ctx.max_samples)
        self._ctx = ctx
        self._rough = ctx.texture(size, 4) if smoother else ctx.renderbuffer(size, samples=samples)
        self._depth = ctx.depth_renderbuffer(size, samples=samples)
        self.target = ctx.framebuffer(self._rough, self._depth)
        self.texture = ctx.texture(size, 4)
        self._finished = ctx.framebuffer(self.texture)
        self._tiles = ctx.vertex_array(smoother, []) if smoother else None
        if smoother and isinstance(self._rough, moderngl.Texture):
            smoother["tile"] = _TILE
            self._rough.repeat_x = self._rough.repeat_y = False

    def begin(self, background: Sequence[int]) -> None:
        self.target.depth_mask = True
        self.target.use()
        red, green, blue = (level / 255 for level in background[:3])
        self.target.clear(red, green, blue, 0 if tuple(background) == TRANSPARENT else 1)

    def finish(self, wait: Callable[[], object]) -> moderngl.Texture:
        self._ctx.enable_only(moderngl.NOTHING)
        wait()
        self._ctx.copy_framebuffer(self._finished, self.target)
        if self._tiles and isinstance(self._rough, moderngl.Texture):
            columns, rows = (-(-side // _TILE) for side in self.texture.size)
            self._finished.use()
            self._rough.use()
            self._ctx.point_size = _TILE
            self._tiles.render(moderngl.POINTS, columns * rows)
            wait()
        return self.texture

    def release(self) -> None:
        for resource in (self._tiles, self.target, self._finished, self._rough, self._depth, self.texture):
            if resource:
                resource.release()
