"""Runs inside Blender: open a file, and report how its head, eyes and face move. Judges nothing."""

import json
import sys
from math import radians
from pathlib import Path

import bpy
import numpy as np
from mathutils import Quaternion, Vector

if bpy.app.version < (3, 5) and sys.version_info >= (3, 11):
    # Debian 12 pairs Blender 3.4 with a Python and a NumPy that its importers predate: they fail on any file.
    from io_anim_bvh import import_bvh

    import_bvh.open = lambda path, mode: Path(path).open(mode.replace("U", ""))  # noqa: SIM115
    np.bool = bool

SHAPES = {"eyeBlinkLeft": "blink", "browInnerUp": "brow"}


def open_file(path: str) -> bpy.types.Object:
    """The armature in a .blend, .bvh or .glb file."""
    if path.endswith(".blend"):
        bpy.ops.wm.open_mainfile(filepath=path)
    else:
        bpy.ops.wm.read_factory_settings(use_empty=True)
        if path.endswith(".bvh"):
            bpy.ops.import_anim.bvh(filepath=path, update_scene_fps=True, update_scene_duration=True)
        else:
            bpy.ops.import_scene.gltf(filepath=path)
    return next(thing for thing in bpy.data.objects if thing.type == "ARMATURE")


def save_awkward_rig(path: str, blend: str, facing: float) -> None:
    """A rig as an animator may have it: scaled, turned, and with a different roll on every bone."""
    armature = open_file(path)
    bpy.context.view_layer.objects.active = armature
    bpy.ops.object.mode_set(mode="EDIT")
    for index, bone in enumerate(armature.data.edit_bones):
        bone.tail += Vector((0.01 * index, -0.02, 0))
        bone.roll += radians(50 * index)
    bpy.ops.object.mode_set(mode="OBJECT")
    armature.matrix_world = (
        Quaternion((0, 0, 1), radians(facing)).to_matrix().to_4x4() @ armature.matrix_world
    )
    armature.scale *= 10
    bpy.ops.wm.save_as_mainfile(filepath=blend)


def measure(path: str, times: list[float], facing: float = 0) -> dict:
    """Directions are in glTF's axes, from the face's point of view."""
    armature, scene = open_file(path), bpy.context.scene
    fps = scene.render.fps / scene.render.fps_base
    first, last = armature.animation_data.action.frame_range
    shapes = {key.name: key for keys in bpy.data.shape_keys for key in keys.key_blocks}
    to_blender = Quaternion((0, 0, 1), radians(facing)) @ Quaternion((1, 0, 0), radians(90))

    def pointing(name: str, axis: tuple[float, float, float]) -> list[float]:
        bone = armature.pose.bones[name]
        now, rest = (
            (armature.matrix_world @ m).to_quaternion() for m in (bone.matrix, bone.bone.matrix_local)
        )
        return list(to_blender.inverted() @ now @ rest.inverted() @ to_blender @ Vector(axis))

    samples = []
    for time in times:
        frame, subframe = divmod(first + time * fps, 1)
        scene.frame_set(int(frame), subframe=subframe)
        sample = {
            "face": pointing("Head", (0, 0, 1)),
            "crown": pointing("Head", (0, 1, 0)),
            "eyes": [pointing(eye, (0, 0, 1)) for eye in ("LeftEye", "RightEye")],
        }
        samples.append(
            sample | {curve: shapes[name].value for name, curve in SHAPES.items() if name in shapes}
        )
    return {"seconds": (last - first) / fps, "samples": samples}


if __name__ == "__main__":
    exchange = Path(sys.argv[-1])
    request = json.loads(exchange.read_text())
    task = {"measure": measure, "save_awkward_rig": save_awkward_rig}[request.pop("task")]
    exchange.write_text(json.dumps(task(**request)))
