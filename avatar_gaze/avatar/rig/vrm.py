"""The rig that a VRM file declares, in version 0 or 1."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from avatar_gaze.avatar.reading.entries import Entry, is_number
from avatar_gaze.avatar.reading.materials import linear
from avatar_gaze.avatar.reading.mtoon import unity_placing
from avatar_gaze.avatar.reading.nodes import Nodes
from avatar_gaze.avatar.rig.humanoid import ARMS, EYES, SHOULDERS
from avatar_gaze.avatar.rig.rig import LOOKS, VOWELS, Expression, MaterialBind, MorphBind, Range, Ranges, Rig
from avatar_gaze.avatar.rig.shapes import Shapes

_CHESTS = ("chest", "upperChest", "spine")  # in order of preference
_BONES = (*_CHESTS, "neck", "head", "jaw", *EYES, *SHOULDERS, *ARMS, *ARMS.values())
_DIRECTIONS = ("HorizontalInner", "HorizontalOuter", "VerticalUp", "VerticalDown")
_PRESETS_0 = {
    "blink": "blink",
    "blink_l": "blinkLeft",
    "blink_r": "blinkRight",
    **{look.lower(): look for look in LOOKS},
    **dict(zip("aiueo", VOWELS, strict=True)),
}
_COLOURS_0 = {
    "_Color": "base",
    "_ShadeColor": "shade",
    "_EmissionColor": "emission",
    "_RimColor": "rim",
    "_OutlineColor": "outline",
}
_COLOURS_1 = {"color": "base"} | {
    f"{name}Color": name for name in ("shade", "emission", "matcap", "rim", "outline")
}
_OVERRIDES = {"blink": "overrideBlink", "look": "overrideLookAt", "mouth": "overrideMouth"}
_SLIDES_0 = {"_MainTex_ST": (1, 1), "_MainTex_ST_S": (1, np.nan), "_MainTex_ST_T": (np.nan, 1)}  # U and V
_CURVE_SAMPLES = 65


def vrm_version(root: Entry) -> int | None:
    if root.extension("VRMC_vrm"):
        return 1
    return 0 if root.extension("VRM") else None


def rig_by_tables(root: Entry, nodes: Nodes, shapes: Shapes, by_names: Rig) -> Rig:
    """What the tables leave out is taken from `by_names`."""
    rig, looks_by_bone = (_rig_1 if vrm_version(root) else _rig_0)(root, nodes, shapes)
    declared = {
        name: replace(expression, morphs=tuple(filter(shapes.has, expression.morphs)))
        for name, expression in rig.expressions.items()
    }
    winks = declared.pop("blinkLeft", Expression()) + declared.pop("blinkRight", Expression())
    declared["blink"] = declared.get("blink") or winks
    rig.expressions = {name: found for name, found in declared.items() if found}
    named = {name: found for name, found in by_names.expressions.items() if name not in VOWELS}
    rig.expressions = (named if rig.has_vowels else by_names.expressions) | rig.expressions
    rig.bones = rig.bones if "head" in rig.bones else by_names.bones
    rig.chest = next((rig.bones[bone] for bone in _CHESTS if bone in rig.bones), by_names.chest)
    rig.stilled = by_names.stilled
    if looks_by_bone and rig.has_eye_bones:
        rig.expressions = {name: found for name, found in rig.expressions.items() if name not in LOOKS}
    elif any(declared.get(look) for look in LOOKS):
        rig.idle_bones = {eye: rig.bones.pop(eye) for eye in EYES if eye in rig.bones}
    return rig


def _rig_1(root: Entry, nodes: Nodes, _: Shapes) -> tuple[Rig, bool]:
    vrm = root.extension("VRMC_vrm")
    table, presets = vrm.child("humanoid").child("humanBones"), vrm.child("expressions").child("preset")
    materials = len(root.children("materials"))
    rig = Rig(
        {bone: table.child(bone).index("node", len(nodes)) for bone in _BONES if table.child(bone)},
        {name: _expression_1(presets.child(name), len(nodes), materials) for name in _PRESETS_0.values()},
    )
    look = vrm.child("lookAt")
    by_bone = look.choice("type", ("bone", "expression"), "bone") == "bone"

    def range_of(direction: str, output: float) -> Range:
        entry = look.child(f"rangeMap{direction}")
        return Range(entry.number("inputMaxValue", 90), entry.number("outputScale", output))

    return _with_ranges(rig, by_bone, range_of), by_bone


def _expression_1(entry: Entry, node_count: int, material_count: int) -> Expression:
    morphs = tuple(
        MorphBind(bind.index("node", node_count), bind.count("index"), bind.number("weight"))
        for bind in entry.children("morphTargetBinds")
    )
    colours = [
        MaterialBind(bind.index("material", material_count), name, bind.numbers("targetValue", (0, 0, 0, 1)))
        for bind in entry.children("materialColorBinds")
        if (name := _COLOURS_1.get(bind.text("type")))
    ]
    placings = [
        MaterialBind(bind.index("material", material_count), name, bind.numbers(name, default))
        for bind in entry.children("textureTransformBinds")
        for name, default in (("offset", (0, 0)), ("scale", (1, 1)))
    ]
    overrides = {
        kind: entry.choice(key, ("none", "block", "blend"), "none") for kind, key in _OVERRIDES.items()
    }
    overrides = {kind: mode for kind, mode in overrides.items() if mode != "none"}
    return Expression(morphs, (*colours, *placings), entry.flag("isBinary"), overrides)


def _rig_0(root: Entry, nodes: Nodes, shapes: Shapes) -> tuple[Rig, bool]:
    vrm = root.extension("VRM")
    rig = Rig(upright=np.diag([-1.0, 1, -1, 1]))  # VRM 0 faces -Z
    for entry in vrm.child("humanoid").children("humanBones"):
        if entry.text("bone", "") in _BONES and entry.number("node", -1) != -1:
            rig.bones[entry.text("bone")] = entry.index("node", len(nodes))
    materials = [material.text("name", "") for material in root.children("materials")]
    for group in vrm.child("blendShapeMaster").children("blendShapeGroups"):
        preset = group.text("presetName", "unknown").lower()
        if name := _PRESETS_0.get(group.text("name", "").lower() if preset == "unknown" else preset):
            rig.expressions[name] = rig.expressions.get(name) or _expression_0(group, shapes, materials)
    look = vrm.child("firstPerson")
    by_bone = look.text("lookAtTypeName", "Bone").lower() != "blendshape"

    def range_of(direction: str, output: float) -> Range:
        entry = look.child(f"lookAt{direction}")
        return Range(entry.number("xRange", 90), entry.number("yRange", output), _curve_0(entry))

    return _with_ranges(rig, by_bone, range_of), by_bone


def _curve_0(entry: Entry) -> tuple[float, ...]:
    """Samples of Unity's curve: a cubic spline, each of whose keys is a time, a value and two slopes."""
    numbers = entry.raw.get("curve")
    if not (isinstance(numbers, list) and len(numbers) >= 8 and all(map(is_number, numbers))):
        return ()
    times, values, arriving, leaving = np.reshape(numbers[: len(numbers) // 4 * 4], (-1, 4)).T
    if (np.diff(times) <= 0).any():
        return ()
    line = np.linspace(0, 1, _CURVE_SAMPLES)
    key = (np.searchsorted(times, line) - 1).clip(0, len(times) - 2)
    span = np.diff(times)[key]
    along = ((line - times[key]) / span).clip(0, 1)
    curve = values[key] + np.diff(values)[key] * along**2 * (3 - 2 * along)
    curve += span * along * (1 - along) * (leaving[key] * (1 - along) - arriving[key + 1] * along)
    return () if np.allclose(curve, line) else tuple(curve.tolist())


def _expression_0(group: Entry, shapes: Shapes, materials: list[str]) -> Expression:
    morphs = tuple(
        MorphBind(node, bind.count("index"), bind.number("weight", 100) / 100)
        for bind in group.children("binds")
        for node, mesh in shapes.mesh_of.items()
        if mesh == bind.number("mesh") and bind.number("index") >= 0
    )
    changes = tuple(
        MaterialBind(material, name, value)
        for bind in group.children("materialValues")
        for material, material_name in enumerate(materials)
        if material_name == bind.text("materialName", "")
        for name, value in _material_values_0(bind).items()
    )
    return Expression(morphs, changes, group.flag("isBinary"))


def _material_values_0(bind: Entry) -> dict[str, np.ndarray]:
    name, value = bind.text("propertyName", ""), bind.numbers("targetValue", (0, 0, 0, 0))
    if name in _SLIDES_0:
        width, height, left, bottom = value * np.tile(_SLIDES_0[name], 2)
        return unity_placing(left, bottom, width, height)
    return {_COLOURS_0[name]: linear(value)} if name in _COLOURS_0 else {}


def _with_ranges(rig: Rig, by_bone: bool, range_of: Callable[[str, float], Range]) -> Rig:
    """The file's ranges are in degrees or in weights, so they suit only the kind of look that it declares."""
    if by_bone:
        return replace(rig, bone_ranges=Ranges(*(range_of(direction, 10) for direction in _DIRECTIONS)))
    return replace(rig, expression_ranges=Ranges(*(range_of(direction, 1) for direction in _DIRECTIONS)))
