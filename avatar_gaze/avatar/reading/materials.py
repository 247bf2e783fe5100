"""What a material is to the renderer, and glTF's own two kinds: unlit and metallic-roughness."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from avatar_gaze.avatar.reading.entries import Entry, is_number
from avatar_gaze.avatar.reading.textures import Map, Textures

ALPHA_MODES = ("OPAQUE", "MASK", "BLEND")

BLACK, WHITE = (0, 0, 0), (1, 1, 1, 1)


@dataclass(frozen=True)
class Material:
    """The keys of `colours` (linear), `factors` and `maps` name uniforms of `avatar.frag`."""

    shading: Literal["lit", "unlit", "toon"]
    colours: dict[str, np.ndarray]
    factors: dict[str, float] = field(default_factory=dict)
    maps: dict[str, Map] = field(default_factory=dict)
    alpha_mode: str = "OPAQUE"
    is_double_sided: bool = False
    writes_depth: bool = True
    queue: float = 0  # among blended materials, the lower is drawn first

    @property
    def is_blended(self) -> bool:
        return self.alpha_mode == "BLEND" or self.factors.get("transmission", 0) > 0

    @property
    def has_outline(self) -> bool:
        return self.factors.get("outline_metres", 0) > 0 or self.factors.get("outline_heights", 0) > 0


# glTF's own default is bare metal, which looks nearly black under a few lamps.
CLAY = Material(
    "lit",
    {"base": np.array([0.6, 0.58, 0.55, 1]), "emission": np.zeros(3)},
    {"roughness": 0.7, "metallic": 0, "clearcoat": 0, "scatter": 0},
)


def linear(srgb: np.ndarray) -> np.ndarray:
    """Decode the first three components of each colour; a fourth is alpha."""
    rgb = srgb[..., :3].clip(0, 16)
    decoded = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return np.concatenate([decoded, srgb[..., 3:]], axis=-1)


def read_unlit(entry: Entry, textures: Textures) -> Material:
    """What every kind of material starts from."""
    pbr, name = entry.child("pbrMetallicRoughness"), "baseColor"
    if older := entry.extension("KHR_materials_pbrSpecularGlossiness"):
        pbr, name = older, "diffuse"
    strength = entry.extension("KHR_materials_emissive_strength").number("emissiveStrength", 1)
    alpha_mode = entry.choice("alphaMode", ALPHA_MODES, "OPAQUE")
    return Material(
        shading="unlit",
        colours={
            "base": pbr.numbers(f"{name}Factor", WHITE),
            "emission": entry.numbers("emissiveFactor", BLACK) * strength,
        },
        factors={"cutoff": entry.number("alphaCutoff", 0.5)},
        maps=textures.maps(base=pbr.child(f"{name}Texture"), emission=entry.child("emissiveTexture")),
        alpha_mode=alpha_mode,
        is_double_sided=entry.flag("doubleSided"),
        writes_depth=alpha_mode != "BLEND",
    )


def with_transmission(material: Material, entry: Entry, textures: Textures) -> Material:
    """Glass, drawn as a blended film that bends no light."""
    glass = entry.extension("KHR_materials_transmission")
    if (share := min(glass.number("transmissionFactor", 0), 1)) <= 0:
        return material
    maps = textures.maps(transmission=glass.child("transmissionTexture"))
    return replace(
        material,
        factors=material.factors | {"transmission": share},
        maps=material.maps | maps,
        writes_depth=material.writes_depth and (bool(maps) or share < 0.5),  # some or most of it is solid
    )


def with_lighting(material: Material, entry: Entry, textures: Textures) -> Material:
    pbr, scatter = entry.child("pbrMetallicRoughness"), entry.extra("scatter")
    normal, occlusion = entry.child("normalTexture"), entry.child("occlusionTexture")
    factors = {
        "metallic": pbr.number("metallicFactor", 1),
        "roughness": pbr.number("roughnessFactor", 1),
        "normal_scale": normal.number("scale", 1),
        "occlusion_strength": occlusion.number("strength", 1),
        "clearcoat": entry.extension("KHR_materials_clearcoat").number("clearcoatFactor", 0),
        "scatter": scatter if is_number(scatter) else 0,
    }
    if older := entry.extension("KHR_materials_pbrSpecularGlossiness"):
        factors |= {"metallic": 0, "roughness": max(1 - older.number("glossinessFactor", 1), 0.4)}
    maps = textures.maps(finish=pbr.child("metallicRoughnessTexture"), normal=normal, occlusion=occlusion)
    return replace(material, shading="lit", factors=material.factors | factors, maps=material.maps | maps)
