"""An avatar's meshes and images, as OpenGL objects."""

from collections.abc import Mapping
from typing import Any

import moderngl
import numpy as np

from avatar_gaze.avatar.materials import Material
from avatar_gaze.avatar.parts import Part
from avatar_gaze.avatar.textures import MIRROR, REPEAT, Map
from avatar_gaze.render.programs import Programs

TABLE_WIDTH = 1024  # as in avatar.vert
JOINT_UNIT, MORPH_UNIT, FIRST_MAP_UNIT = range(3)

_COLOUR_SLOTS = ("base", "shade", "emission", "matcap")
_SRGB8_ALPHA8 = 0x8C43


def table_rows(texels: np.ndarray) -> np.ndarray:
    """A list of four-float texels, padded to whole rows of a data texture."""
    rows = np.zeros((-(-texels.size // (4 * TABLE_WIDTH)), TABLE_WIDTH, 4), np.float32)
    rows.reshape(-1)[: texels.size] = texels.ravel()
    return rows


def table(ctx: moderngl.Context, texels: np.ndarray) -> moderngl.Texture:
    rows = table_rows(texels)
    texture = ctx.texture((TABLE_WIDTH, len(rows)), 4, rows, dtype="f4")
    texture.filter = (moderngl.NEAREST, moderngl.NEAREST)
    return texture


class Images:
    """Each image goes up once for each way in which it is sampled."""

    def __init__(self, ctx: moderngl.Context, pixels: Mapping[int, np.ndarray]) -> None:
        self._ctx, self._pixels = ctx, pixels
        self._textures: dict[tuple, moderngl.Texture] = {}

    def texture(self, slot: str, placed: Map) -> moderngl.Texture:
        is_colour = slot in _COLOUR_SLOTS
        key = (placed.image, is_colour, placed.wrap, placed.is_blocky)
        if key not in self._textures:
            pixels = self._pixels[placed.image]
            size = (pixels.shape[1], pixels.shape[0])
            texture = self._ctx.texture(size, 4, pixels, internal_format=_SRGB8_ALPHA8 if is_colour else None)
            texture.build_mipmaps()
            texture.filter = (
                moderngl.LINEAR_MIPMAP_LINEAR,
                moderngl.NEAREST if placed.is_blocky else moderngl.LINEAR,
            )
            texture.repeat_x, texture.repeat_y = (wrap == REPEAT for wrap in placed.wrap)
            self._textures[key] = texture
        return self._textures[key]

    def release(self) -> None:
        for texture in self._textures.values():
            texture.release()


class Mesh:
    """One part, ready to draw."""

    def __init__(
        self, ctx: moderngl.Context, programs: Programs, images: Images, part: Part, material: Material
    ) -> None:
        self.part, self.material = part, material
        self._program = programs.with_features(_features(part, material))
        self._maps = {slot: images.texture(slot, placed) for slot, placed in material.maps.items()}
        self._at_rest = self._material_uniforms(material)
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
            if values is not None and self._program.get(name, None)
        ]
        indices = ctx.buffer(part.triangles)
        self._triangles = ctx.vertex_array(self._program, content, indices)
        self._owned: list[Any] = [self._triangles, indices, *(buffer for buffer, _, _ in content)]
        self._morphs = None
        if part.morphs:
            shifts = np.stack(list(part.morphs.values()), axis=1).reshape(-1, 3)
            self._morphs = table(ctx, np.pad(shifts, [(0, 0), (0, 1)]))
            self._owned.append(self._morphs)

    def draw(self, projection: bytes, weights: np.ndarray, changed: Material | None) -> None:
        """`weights` are those of the part's whole mesh; `changed` is its material under an expression."""
        self._program["projection"].write(projection)
        for uniform, value in self._material_uniforms(changed) if changed else self._at_rest:
            uniform.value = value
        for unit, texture in enumerate(self._maps.values(), FIRST_MAP_UNIT):
            texture.use(unit)
        if self._morphs:
            self._morphs.use(MORPH_UNIT)
            self._program["morph_weights"].write(weights[list(self.part.morphs)].astype(np.float32))
        self._triangles.render()

    def release(self) -> None:
        for resource in self._owned:
            resource.release()

    def _material_uniforms(self, material: Material) -> list[tuple[Any, Any]]:
        values: dict[str, Any] = {
            "joint_table": JOINT_UNIT,
            "morph_table": MORPH_UNIT,
            "emission_colour": (0, 0, 0),
        }
        values |= {"clearcoat": 0, "scatter": 0} | material.factors
        values |= {f"{name}_colour": tuple(colour) for name, colour in material.colours.items()}
        for unit, (slot, placed) in enumerate(material.maps.items(), FIRST_MAP_UNIT):
            # From both sets of coordinates at once: the set that is not used gets zeros.
            matrix, across = placed.uv_matrix(), np.zeros((2, 2, 2))
            across[:, placed.uv_set] = matrix[:, :2]
            values[f"{slot}_map"] = unit
            values[f"{slot}_place.across"] = tuple(across.ravel())
            values[f"{slot}_place.offset"] = tuple(matrix[:, 2])
            values[f"{slot}_place.mirrors"] = tuple(float(wrap == MIRROR) for wrap in placed.wrap)
        return [
            (uniform, value) for name, value in values.items() if (uniform := self._program.get(name, None))
        ]


def _features(part: Part, material: Material) -> list[str]:
    influences = int(np.count_nonzero(part.weights, axis=1).max())
    return [
        material.shading.upper(),
        material.alpha_mode,
        f"INFLUENCES {influences if influences <= 4 else 8}",
        f"MORPHS {len(part.morphs)}",
        *(["TINTED"] if part.colours is not None and material.shading != "toon" else []),
        *(f"{slot.upper()}_MAP" for slot in material.maps),
    ]
