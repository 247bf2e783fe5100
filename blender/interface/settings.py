"""What the user can choose. Each armature keeps its own choices, in `armature.avatar_gaze`."""

from math import degrees, radians

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    StringProperty,
)

from ..applying import Options
from ..character import JOINTS, Character, armature_of, shape_names
from ..errors import GazeError

EXTENSION = __package__.rpartition(".")[0]
OVERRIDABLE = {"LIBRARY_OVERRIDABLE"}
_PLAIN = {"options": set(), "override": OVERRIDABLE}  # not to be keyed, but kept on a linked character

EXPRESSIONS = {
    "blink": "Blink",
    "brow": "Brows up",
    "lookLeft": "Look left",
    "lookRight": "Look right",
    "lookUp": "Look up",
    "lookDown": "Look down",
    "aa": "Mouth A",
    "ih": "Mouth I",
    "ou": "Mouth U",
    "ee": "Mouth E",
    "oh": "Mouth O",
    "breath": "Breath",
}


class Preferences(bpy.types.AddonPreferences):
    bl_idname = EXTENSION

    program: StringProperty(
        name="avatar-gaze",
        description="The program that watches. Leave it empty for the one that made this extension",
        subtype="FILE_PATH",
    )

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(self, "program")


def _search_shapes(choice: "ShapeChoice", context: bpy.types.Context, text: str) -> list[str]:
    return shape_names(choice.id_data)


class ShapeChoice(bpy.types.PropertyGroup):
    expression: EnumProperty(name="Expression", items=[(*item, "") for item in EXPRESSIONS.items()], **_PLAIN)
    shape: StringProperty(
        name="Shape Key", description="On every mesh that has it", search=_search_shapes, **_PLAIN
    )
    weight: FloatProperty(name="Weight", default=1, soft_min=0, soft_max=1, **_PLAIN)


class Settings(bpy.types.PropertyGroup):
    head_strength: FloatProperty(
        name="Head",
        description="How far the head turns. The eyes make up the difference",
        default=1,
        min=0,
        max=2,
        subtype="FACTOR",
        **_PLAIN,
    )
    eye_strength: FloatProperty(
        name="Eyes", description="How far the eyes turn", default=1, min=0, max=2, subtype="FACTOR", **_PLAIN
    )
    use_target: BoolProperty(
        name="Gaze Target", description="Key one empty that the eyes track, not the eye bones", **_PLAIN
    )
    fov: FloatProperty(
        name="Field of View",
        description="How wide the character sees the scene",
        default=radians(100),
        min=radians(30),
        max=radians(120),
        subtype="ANGLE",
        **_PLAIN,
    )
    seed: IntProperty(name="Seed", description="Another number gives another performance", min=0, **_PLAIN)

    is_chosen: BoolProperty(description="Use the parts below, not those found by name", **_PLAIN)
    chest: StringProperty(name="Chest", **_PLAIN)
    neck: StringProperty(name="Neck", **_PLAIN)
    head: StringProperty(name="Head", **_PLAIN)
    leftEye: StringProperty(name="Left Eye", **_PLAIN)
    rightEye: StringProperty(name="Right Eye", **_PLAIN)
    jaw: StringProperty(name="Jaw", description="It opens only where there are no mouth shapes", **_PLAIN)
    shapes: CollectionProperty(type=ShapeChoice, override={*OVERRIDABLE, "USE_INSERTION"})
    use_facing: BoolProperty(name="Facing", description="Say which way the character faces at rest", **_PLAIN)
    facing: FloatProperty(
        name="Facing", description="About the world's Z, from -Y", subtype="ANGLE", **_PLAIN
    )

    last_take: StringProperty(**_PLAIN)
    saw_scene: BoolProperty(**_PLAIN)

    def character(self) -> Character:
        if not self.is_chosen:
            return Character.found(self.id_data)
        shapes: dict[str, dict[str, float]] = {}
        for choice in self.shapes:
            if choice.shape:
                shapes.setdefault(choice.expression, {})[choice.shape] = choice.weight
        bones = {joint: name for joint in JOINTS if (name := getattr(self, joint))}
        return Character(self.id_data, bones, shapes, degrees(self.facing) if self.use_facing else None)

    def choose(self, character: Character) -> None:
        """Start the user's own choice from these parts."""
        for joint in JOINTS:
            setattr(self, joint, character.bones.get(joint, ""))
        self.shapes.clear()
        for expression, weights in character.shapes.items():
            for shape, weight in weights.items():
                choice = self.shapes.add()
                choice.expression, choice.shape, choice.weight = expression, shape, weight
        self.is_chosen = True

    def options(self, saw_scene: bool) -> Options:
        return Options(self.head_strength, self.eye_strength, self.use_target, saw_scene)


def active_settings(context: bpy.types.Context) -> Settings:
    if not (armature := armature_of(context.view_layer.objects.active)):
        raise GazeError("Select a character first: its armature, or one of its meshes.")
    return armature.avatar_gaze


CLASSES = (Preferences, ShapeChoice, Settings)
