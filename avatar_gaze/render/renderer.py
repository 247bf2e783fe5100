"""Draws an avatar in a pose, into a texture of any OpenGL 3.3 context."""

from collections.abc import Callable, Sequence

import moderngl
import numpy as np

from avatar_gaze.avatar import Avatar
from avatar_gaze.errors import GraphicsError
from avatar_gaze.pose import Pose
from avatar_gaze.render.camera import Orbit, view_and_projection
from avatar_gaze.render.programs import Programs
from avatar_gaze.render.uploads import JOINT_UNIT, Images, Mesh, table, table_rows

BACKGROUND = (47, 54, 67)

_SAMPLES = 4
_OVER = (moderngl.SRC_ALPHA, moderngl.ONE_MINUS_SRC_ALPHA, moderngl.ONE, moderngl.ONE_MINUS_SRC_ALPHA)


class AvatarRenderer:
    """moderngl holds the GIL while a software driver draws. A `wait` that calls glFinish can let it go."""

    def __init__(
        self, ctx: moderngl.Context, avatar: Avatar, wait: Callable[[], object] | None = None
    ) -> None:
        self._ctx, self._avatar, self._wait = ctx, avatar, wait
        self._programs, self._images = Programs(ctx), Images(ctx, avatar.images)
        at_rest = avatar.joints.matrices(avatar.world(avatar.posture(Pose())))
        self._joints = table(ctx, at_rest[:, :3])
        self._meshes = [
            Mesh(ctx, self._programs, self._images, part, avatar.materials[part.material])
            for part in avatar.parts
        ]
        self._centres = {mesh: np.append(mesh.part.placed(at_rest).mean(axis=0), 1) for mesh in self._meshes}
        self._is_mirrored = {
            mesh: np.linalg.det(at_rest[mesh.part.joints[0, 0]]) < 0 for mesh in self._meshes
        }
        self._canvas: _Canvas | None = None

    def draw(
        self,
        pose: Pose,
        size: tuple[int, int],
        orbit: Orbit | None = None,
        background: Sequence[int] = BACKGROUND,
    ) -> moderngl.Texture:
        """An sRGB texture, bottom row first, good until the next call. `background` is sRGB from 0 to 255."""
        avatar, posture = self._avatar, self._avatar.posture(pose)
        view, projection = view_and_projection(avatar.framing, orbit or Orbit(), size[0] / size[1])
        self._joints.write(table_rows((view @ avatar.joints.matrices(avatar.world(posture)))[:, :3]))
        self._joints.use(JOINT_UNIT)
        canvas = self._canvas_of(size)
        canvas.begin(background)
        by_columns = projection.T.astype(np.float32).tobytes()
        for mesh in sorted(self._meshes, key=lambda mesh: self._turn_of(mesh, view)):
            self._set_state(mesh, canvas)
            weights = posture.weights.get(mesh.part.node, avatar.shapes.rest_weights[mesh.part.node])
            changed = None if mesh.part.material is None else posture.materials.get(mesh.part.material)
            mesh.draw(by_columns, weights, changed)
        self._ctx.enable_only(moderngl.NOTHING)
        self._ctx.front_face = "ccw"
        if self._wait:
            self._wait()
        canvas.finish()
        return canvas.texture

    def release(self) -> None:
        for resource in (*self._meshes, self._joints, self._images, self._programs, self._canvas):
            if resource:
                resource.release()

    def _turn_of(self, mesh: Mesh, view: np.ndarray) -> tuple[float, ...]:
        """Solid parts go first, then blended ones by their queue and, unless MToon, from the back."""
        if mesh.material.alpha_mode != "BLEND":
            return (0,)
        return 1, mesh.material.queue, 0 if mesh.material.shading == "toon" else view[2] @ self._centres[mesh]

    def _set_state(self, mesh: Mesh, canvas: "_Canvas") -> None:
        material = mesh.material
        blending = moderngl.BLEND if material.alpha_mode == "BLEND" else 0
        culling = 0 if material.is_double_sided else moderngl.CULL_FACE
        self._ctx.enable_only(moderngl.DEPTH_TEST | blending | culling)
        self._ctx.blend_func = _OVER  # type: ignore[assignment]
        self._ctx.depth_func = "<="
        self._ctx.front_face = "cw" if self._is_mirrored[mesh] else "ccw"
        canvas.samples.depth_mask = material.writes_depth

    def _canvas_of(self, size: tuple[int, int]) -> "_Canvas":
        if self._canvas is None or self._canvas.texture.size != tuple(size):
            old, self._canvas = self._canvas, _Canvas(self._ctx, size)
            if old:
                old.release()
        return self._canvas


class _Canvas:
    """A multisampled target, and the texture that it resolves to."""

    def __init__(self, ctx: moderngl.Context, size: tuple[int, int]) -> None:
        largest = min(ctx.info["GL_MAX_RENDERBUFFER_SIZE"], ctx.info["GL_MAX_TEXTURE_SIZE"])
        if not 0 < min(size) <= max(size) <= largest:
            raise GraphicsError(
                f"Cannot draw at {size[0]}x{size[1]}: each side must be 1 to {largest} pixels."
            )
        count = min(_SAMPLES, ctx.max_samples)
        self._ctx = ctx
        self._colour = ctx.renderbuffer(size, samples=count)
        self._depth = ctx.depth_renderbuffer(size, samples=count)
        self.samples = ctx.framebuffer(self._colour, self._depth)
        self.texture = ctx.texture(size, 4)
        self._resolved = ctx.framebuffer(self.texture)

    def begin(self, background: Sequence[int]) -> None:
        self.samples.depth_mask = True
        self.samples.use()
        self.samples.clear(*(level / 255 for level in background), alpha=1.0)

    def finish(self) -> None:
        self._ctx.copy_framebuffer(self._resolved, self.samples)

    def release(self) -> None:
        for resource in (self.samples, self._resolved, self._colour, self._depth, self.texture):
            resource.release()
