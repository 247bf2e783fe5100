"""The gaze target: one empty, which both eyes track."""

from collections.abc import Iterator

import bpy
import numpy as np
from mathutils import Euler, Vector

from .character import OUR_NAME, Character

_MARK = "avatar_gaze_target"  # a custom property of the empty
_TRACK_AXES = {
    f"TRACK_{sign}{name}": Vector(-axis if sign else axis)
    for name, axis in zip("XYZ", np.eye(3), strict=True)
    for sign in ("", "NEGATIVE_")
}


def existing_target(armature: bpy.types.Object) -> bpy.types.Object | None:
    return next((child for child in armature.children if child.get(_MARK) and child.users_scene), None)


def tracking_constraints(
    armature: bpy.types.Object,
) -> Iterator[tuple[bpy.types.PoseBone, bpy.types.Constraint]]:
    for bone in armature.pose.bones:
        yield from ((bone, each) for each in list(bone.constraints) if each.name.startswith(OUR_NAME))


def track_target(character: Character) -> bpy.types.Object:
    """Make the eyes follow the character's target, a child of its armature that is made if need be."""
    armature = character.armature
    if not (target := existing_target(armature)):
        target = bpy.data.objects.new(f"Gaze target ({armature.name})", None)
        target.parent, target[_MARK] = armature, True
        target.empty_display_type = "SPHERE"
        target.empty_display_size = character.head_size() / max(map(abs, armature.matrix_world.to_scale()))
        local = (each for each in armature.users_collection if not (each.library or each.override_library))
        next(local, bpy.context.scene.collection).objects.link(target)
    for bone, constraint in tracking_constraints(armature):
        bone.constraints.remove(constraint)
    for eye in character.eyes:
        if character.is_aim_control(eye):
            _add(character.bone(eye), "COPY_LOCATION", target)
        else:
            _aim(character.bone(eye), character.axes(eye).col[2], target)
    return target


def _aim(bone: bpy.types.PoseBone, forward: Vector, target: bpy.types.Object) -> None:
    """Only a bone's own axes can track. If the eye looks along none, one is turned there, and back after."""
    name, axis = max(_TRACK_AXES.items(), key=lambda item: item[1].dot(forward))
    offset = axis.rotation_difference(forward)
    is_askew = axis.angle(forward) > 1e-3
    if is_askew:
        _turn(bone, offset.to_euler(), target)
    _add(bone, "DAMPED_TRACK", target).track_axis = name
    if is_askew:
        _turn(bone, offset.inverted().to_euler(), target)


def _turn(bone: bpy.types.PoseBone, angles: Euler, target: bpy.types.Object) -> None:
    constraint = _add(bone, "TRANSFORM", target)
    constraint.map_to, constraint.mix_mode_rot, constraint.to_euler_order = "ROTATION", "AFTER", "XYZ"
    constraint.owner_space = "LOCAL"
    for axis, angle in zip("xyz", angles, strict=True):
        setattr(constraint, f"to_min_{axis}_rot", angle)
        setattr(constraint, f"to_max_{axis}_rot", angle)


def _add(bone: bpy.types.PoseBone, kind: str, target: bpy.types.Object) -> bpy.types.Constraint:
    constraint = bone.constraints.new(kind)
    constraint.name, constraint.target = OUR_NAME, target
    return constraint
