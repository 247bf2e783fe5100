"""One part of an avatar, ready to draw."""

from typing import Any

import moderngl
import numpy as np

from avatar_gaze.avatar.reading.materials import Material
from avatar_gaze.avatar.reading.parts import Part
from avatar_gaze.render.uploads import Images, table

JOINT_UNIT, _MORPH_UNIT, _FIRST_MAP_UNIT = range(3)


class Mesh:
    def __init__(
        self, ctx: moderngl.Context, program: moderngl.Program, images: Images, part: Part, material: Material
    ) -> None:
        self.part, self.material = part, material
        self._program: Any = program
        self._maps = [images.texture(slot, placed) for slot, placed in material.maps.items()]
        self._at_rest = self._uniforms(material)
        attributes = {
            "position": part.positions,
            "normal": part.normals,
            "uvs": part.uvs,
            "tint": part.colours,
            "joints": part.joints[:, :4],
            "weights": part.weights[:, :4],
            "more_joints": part.joints[:, 4:],
            "more_weights": part.weights[:, 4:],
        }
        content = [
            (ctx.buffer(np.ascontiguousarray(values, np.float32)), f"{values.shape[1]}f", name)
            for name, values in attributes.items()
            if values is not None and values.size and program.get(name, None)
        ]
        indices = ctx.buffer(part.triangles)
        self._triangles = ctx.vertex_array(program, content, indices)
        self._owned: list[Any] = [self._triangles, indices, *(buffer for buffer, _, _ in content)]
        if part.morphs:
            shifts = np.stack(list(part.morphs.values()), axis=1).reshape(-1, 3)
            self._morph_table = table(ctx, np.pad(shifts, [(0, 0), (0, 1)]))
            self._owned.append(self._morph_table)

    def draw(self, projection: bytes, metre: float, weights: np.ndarray, changed: Material | None) -> None:
        """`weights` are those of the part's whole mesh; `changed` is its material under an expression."""
        self._program["projection"].write(projection)
        if uniform := self._program.get("metre", None):
            uniform.value = metre
        for uniform, value in self._uniforms(changed) if changed else self._at_rest:
            uniform.value = value
        for unit, texture in enumerate(self._maps, _FIRST_MAP_UNIT):
            texture.use(unit)
        if self.part.morphs:
            self._use_morphs(weights[list(self.part.morphs)])
        self._triangles.render()

    def release(self) -> None:
        for resource in self._owned:
            resource.release()

    def _use_morphs(self, weights: np.ndarray) -> None:
        order = np.argsort(weights == 0, kind="stable")
        self._morph_table.use(_MORPH_UNIT)
        self._program["morphs"].write(np.column_stack([order, weights[order]]).astype(np.float32))
        self._program["morphs_in_use"] = np.count_nonzero(weights)

    def _uniforms(self, material: Material) -> list[tuple[Any, Any]]:
        values: dict[str, Any] = {"joint_table": JOINT_UNIT, "morph_table": _MORPH_UNIT, **material.factors}
        values |= {f"{name}_colour": tuple(colour) for name, colour in material.colours.items()}
        for unit, (slot, placed) in enumerate(material.maps.items(), _FIRST_MAP_UNIT):
            values |= {f"{slot}_map": unit, f"{slot}_place": tuple(placed.uv_matrix().T.ravel())}
        return [
            (uniform, value) for name, value in values.items() if (uniform := self._program.get(name, None))
        ]
