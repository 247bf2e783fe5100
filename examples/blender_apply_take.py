"""Put a take on a rig that is already in a Blender scene: neck, head, eyes, lids and brows.

    blender scene.blend --python blender_apply_take.py -- take.json [--head BONE ...] [--save OUT.blend]

It needs only Blender, not avatar-gaze. The bones may have any roll or rest rotation. The take plays from the
scene's first frame, at its true speed whatever the scene's frame rate.
"""

import argparse
import json
import re
import sys
from math import ceil, radians
from pathlib import Path

import bpy
from mathutils import Euler, Quaternion

NECK_SHARE = 0.35

# Names are compared in lower case, without punctuation or a prefix such as "mixamorig:".
USUAL_BONES = {
    "neck": ("neck", "jbipcneck"),
    "head": ("head", "jbipchead"),
    "left_eye": ("lefteye", "eyeleft", "eyel", "leye", "jadjlfaceeye"),
    "right_eye": ("righteye", "eyeright", "eyer", "reye", "jadjrfaceeye"),
}
USUAL_SHAPES = {
    "blink": ("eyeblinkleft", "eyeblinkright", "blink", "fcleyeclose"),
    "brow": ("browinnerup", "browouterupleft", "browouterupright", "fclbrwsurprised"),
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="blender_apply_take.py", description=__doc__.splitlines()[0])
    parser.add_argument("take", type=Path, help="a take's .json file")
    parser.add_argument("--armature", help="the armature object (default: the only one)")
    for role in USUAL_BONES:
        parser.add_argument(f"--{role.replace('_', '-')}", metavar="BONE", help="default: found by name")
    for curve in USUAL_SHAPES:
        parser.add_argument(f"--{curve}", nargs="+", metavar="SHAPE_KEY", help="default: found by name")
    parser.add_argument("--facing", type=float, default=0, help="degrees about Z that the face is from -Y")
    parser.add_argument("--save", type=Path, metavar="OUT.blend")
    return parser.parse_args(sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else [])


def plain(name: str) -> str:
    return re.sub(r".*:|[^a-z0-9]", "", name.lower())


def find_armature(name: str | None) -> bpy.types.Object:
    armatures = [thing for thing in bpy.context.scene.objects if thing.type == "ARMATURE"]
    chosen = [armature for armature in armatures if name in (None, armature.name)]
    if len(chosen) != 1:
        sys.exit(f"Choose one armature with --armature. The scene has: {[a.name for a in armatures]}.")
    return chosen[0]


def find_bones(armature: bpy.types.Object, args: argparse.Namespace) -> dict[str, bpy.types.PoseBone]:
    bones = {}
    for role, usual in USUAL_BONES.items():
        name = getattr(args, role)
        matches = [b for b in armature.pose.bones if (b.name == name if name else plain(b.name) in usual)]
        if matches:
            bones[role] = matches[0]
        elif name or role == "head":
            sys.exit(
                f"{armature.name} has no bone {name or role!r}. Name it with --{role.replace('_', '-')}."
            )
    return bones


def find_shape_keys(armature: bpy.types.Object, names: list[str] | None, curve: str) -> list:
    meshes = [o for o in bpy.context.scene.objects if o.type == "MESH" and o.data.shape_keys]
    own = [mesh for mesh in meshes if mesh in armature.children_recursive or mesh.find_armature() == armature]
    keys = [key for mesh in own for key in mesh.data.shape_keys.key_blocks]
    if missing := set(names or ()) - {key.name for key in keys}:
        sys.exit(f"No mesh of {armature.name} has the shape keys {sorted(missing)}.")
    return [key for key in keys if (key.name in names if names else plain(key.name) in USUAL_SHAPES[curve])]


def turn(yaw: float, pitch: float, roll: float = 0) -> Quaternion:
    """The take's Ry(-yaw) Rx(-pitch) Rz(roll) in Blender's axes: Z is up, and a face looks along -Y."""
    return Euler((radians(-pitch), radians(-roll), radians(-yaw)), "YXZ").to_quaternion()


def turns_at(curves: dict, index: int, neck_share: float) -> dict[str, Quaternion]:
    """Each joint's turn relative to its parent."""
    head = [curves[f"head_{axis}"][index] for axis in ("yaw", "pitch", "roll")]
    neck = turn(*(neck_share * angle for angle in head))
    eye = turn(curves["eye_yaw"][index], curves["eye_pitch"][index])
    return {"neck": neck, "head": neck.inverted() @ turn(*head), "left_eye": eye, "right_eye": eye}


def main() -> None:
    args = parse_arguments()
    curves = json.loads(args.take.read_bytes())["curves"]
    scene, armature = bpy.context.scene, find_armature(args.armature)
    bones = find_bones(armature, args)
    shape_keys = {curve: find_shape_keys(armature, getattr(args, curve), curve) for curve in USUAL_SHAPES}

    # A pose is stored in the bone's own rest axes, so each turn is carried into them.
    to_face = Quaternion((0, 0, 1), radians(-args.facing))
    rest = {
        r: to_face @ (armature.matrix_world @ b.bone.matrix_local).to_quaternion() for r, b in bones.items()
    }
    frames = [scene.frame_start + time * scene.render.fps / scene.render.fps_base for time in curves["time"]]
    for index, frame in enumerate(frames):
        turns = turns_at(curves, index, NECK_SHARE if "neck" in bones else 0)
        for role, bone in bones.items():
            bone.rotation_mode = "QUATERNION"
            bone.rotation_quaternion = rest[role].inverted() @ turns[role] @ rest[role]
            bone.keyframe_insert("rotation_quaternion", frame=frame, group=bone.name)
        for curve, keys in shape_keys.items():
            for key in keys:
                key.value = curves[curve][index]
                key.keyframe_insert("value", frame=frame)
    scene.frame_end = ceil(frames[-1])

    moved = [*bones.values(), *shape_keys["blink"], *shape_keys["brow"]]
    print(f"Keyed {len(frames)} samples on: {', '.join(thing.name for thing in moved)}.")
    if args.save:
        bpy.ops.wm.save_as_mainfile(filepath=str(args.save.resolve()))


if __name__ == "__main__":
    main()
