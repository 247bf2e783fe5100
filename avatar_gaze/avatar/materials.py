"""Materials: glTF's metallic-roughness and unlit, and both versions of MToon."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from avatar_gaze.avatar.entries import Entry, is_number
from avatar_gaze.avatar.textures import Map, Textures

ALPHA_MODES = ("OPAQUE", "MASK", "BLEND")

_BLACK, _WHITE = (0, 0, 0), (1, 1, 1, 1)
_UNITY_BLEND_QUEUE = 3000
_DEPTH_WRITERS_LEAD = 500  # in the queue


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


# glTF's own default is bare metal, which looks nearly black under a few lamps.
CLAY = Material(
    "lit",
    {"base": np.array([0.6, 0.58, 0.55, 1]), "emission": np.zeros(3)},
    {"roughness": 0.7, "metallic": 0, "clearcoat": 0, "scatter": 0},
)


def read_material(root: Entry, index: int, textures: Textures) -> Material:
    entry = root.children("materials")[index]
    material = _common(entry, textures)
    unity = root.extension("VRM").children("materialProperties")[index : index + 1]
    if toon := entry.extension("VRMC_materials_mtoon"):
        return _mtoon_1(material, toon, textures)
    if unity and unity[0].text("shader", "") == "VRM/MToon":
        return _mtoon_0(material, unity[0], textures)
    is_vrm_unlit = bool(unity) and unity[0].text("shader", "").startswith("VRM/Unlit")
    if is_vrm_unlit or "KHR_materials_unlit" in entry.child("extensions"):
        return material
    return _lit(material, entry, textures)


def linear(srgb: np.ndarray) -> np.ndarray:
    """Decode the first three components of each colour; a fourth is alpha."""
    rgb = srgb[..., :3].clip(0, 16)
    decoded = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return np.concatenate([decoded, srgb[..., 3:]], axis=-1)


def unity_placing(left: float, bottom: float, width: float, height: float) -> dict[str, Any]:
    """A map's offset and scale from Unity's, whose V runs upward."""
    return {"offset": np.array([left, 1 - height - bottom]), "scale": np.array([width, height])}


def _common(entry: Entry, textures: Textures) -> Material:
    pbr, name = entry.child("pbrMetallicRoughness"), "baseColor"
    if older := entry.extension("KHR_materials_pbrSpecularGlossiness"):
        pbr, name = older, "diffuse"
    strength = entry.extension("KHR_materials_emissive_strength").number("emissiveStrength", 1)
    alpha_mode = entry.choice("alphaMode", ALPHA_MODES, "OPAQUE")
    return Material(
        shading="unlit",
        colours={
            "base": pbr.numbers(f"{name}Factor", _WHITE),
            "emission": entry.numbers("emissiveFactor", _BLACK) * strength,
        },
        factors={"cutoff": entry.number("alphaCutoff", 0.5)},
        maps=textures.maps(base=pbr.child(f"{name}Texture"), emission=entry.child("emissiveTexture")),
        alpha_mode=alpha_mode,
        is_double_sided=entry.flag("doubleSided"),
        writes_depth=alpha_mode != "BLEND",
    )


def _lit(material: Material, entry: Entry, textures: Textures) -> Material:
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


def _mtoon_1(material: Material, toon: Entry, textures: Textures) -> Material:
    writes_depth = material.writes_depth or toon.flag("transparentWithZWrite")
    colours = {
        "shade": toon.numbers("shadeColorFactor", _WHITE[:3]),
        "matcap": toon.numbers("matcapFactor", _WHITE[:3]),
    }
    factors = {
        "shade_shift": toon.number("shadingShiftFactor", 0),
        "toony": toon.number("shadingToonyFactor", 0.9),
    }
    maps = textures.maps(shade=toon.child("shadeMultiplyTexture"), matcap=toon.child("matcapTexture"))
    return replace(
        material,
        shading="toon",
        colours=material.colours | colours,
        factors=material.factors | factors,
        maps=material.maps | maps,
        writes_depth=writes_depth,
        queue=toon.number("renderQueueOffsetNumber", 0) - (_DEPTH_WRITERS_LEAD if writes_depth else 0),
    )


def _mtoon_0(material: Material, unity: Entry, textures: Textures) -> Material:
    """VRM 0 keeps Unity's own shader properties, with colours in sRGB."""
    numbers, vectors = unity.child("floatProperties"), unity.child("vectorProperties")
    indices = unity.child("textureProperties")
    slots = {"base": "_MainTex", "shade": "_ShadeTexture", "emission": "_EmissionMap", "matcap": "_SphereAdd"}
    uses = {
        slot: Entry({"index": indices.raw[key]}, indices.place)
        for slot, key in slots.items()
        if key in indices
    }
    left, bottom, width, height = vectors.numbers("_MainTex", (0, 0, 1, 1))
    placing = unity_placing(left, bottom, width, height)
    maps = {slot: replace(found, **placing) for slot, found in textures.maps(**uses).items()}
    # The old light edge runs from the shift up to here; MToon 1 gives its middle and its width.
    lower = numbers.number("_ShadeShift", 0)
    upper = 1 + (lower - 1) * numbers.number("_ShadeToony", 0.9)
    blend = numbers.choice("_BlendMode", range(4), ALPHA_MODES.index(material.alpha_mode))
    return Material(
        shading="toon",
        colours={
            "base": linear(vectors.numbers("_Color", _WHITE)),
            "shade": linear(vectors.numbers("_ShadeColor", (0.97, 0.81, 0.86, 1)))[:3],
            "emission": vectors.numbers("_EmissionColor", (*_BLACK, 1))[:3],
            "matcap": np.ones(3),
        },
        factors={
            "cutoff": numbers.number("_Cutoff", 0.5),
            "shade_shift": -(lower + upper) / 2,
            "toony": 1 - (upper - lower) / 2,
        },
        maps=material.maps | maps,
        alpha_mode=ALPHA_MODES[min(blend, 2)],
        is_double_sided=numbers.number("_CullMode", 0 if material.is_double_sided else 2) != 2,
        writes_depth=blend != 2,
        queue=unity.number("renderQueue", _UNITY_BLEND_QUEUE) - _UNITY_BLEND_QUEUE,
    )
