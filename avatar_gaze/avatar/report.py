"""What was found in an avatar, and what will not move, in words."""

from avatar_gaze.avatar.model import Avatar
from avatar_gaze.avatar.reading.entries import printable
from avatar_gaze.avatar.rig.humanoid import EYES
from avatar_gaze.avatar.rig.rig import FULL_PITCH, FULL_YAW, LOOKS
from avatar_gaze.avatar.rig.rig_file import BONE_KEYS, SHAPE_KEYS
from avatar_gaze.avatar.rig.vrm import vrm_version

_MOST_NAMES = 6


def describe(avatar: Avatar) -> str:
    """The keys under "Bones" and "Shapes" are those of a rig file."""
    rig, turning = avatar.rig, avatar.rig.turning_bones()
    bones = {key: avatar.nodes.label(turning[bone]) for key, bone in BONE_KEYS.items() if bone in turning}
    if avatar.turns_whole:
        del bones["head"]
    shapes = {key: _shapes_of(avatar, name) for key, name in SHAPE_KEYS.items() if name in rig.expressions}
    ignored = [f"The extension {name} is ignored." for name in avatar.gltf.ignored]
    sections = {
        "Bones": [f"{key:17}{name}" for key, name in bones.items()],
        "Shapes": [f"{key:17}{names}" for key, names in shapes.items()],
        "Guessed": list(rig.guesses),
        "Moves": _moves(avatar),
        "Will not move": _still(avatar),
        "Cannot show": _lacks(avatar),
        "Left out": avatar.gltf.notes + ignored,
    }
    listed = ["\n  ".join([title, *lines]) for title, lines in sections.items() if lines]
    return "\n\n".join([_summary(avatar), *listed])


def list_names(avatar: Avatar) -> str:
    """Every node, as a tree, and every shape: what a rig file can name."""
    nodes, lines = avatar.nodes, ["Nodes"]
    pending = [(root, 1) for root in reversed(nodes.roots)]
    while pending:
        node, depth = pending.pop()
        lines.append(f"{'  ' * depth}{nodes.names[node]} ({node})")
        pending += [(child, depth + 1) for child in reversed(nodes.children[node])]
    shapes = dict.fromkeys(name for name, _ in avatar.shapes)
    return "\n".join([*lines, "", "All shapes", *(f"  {name}" for name in shapes or ["none"])])


def _summary(avatar: Avatar) -> str:
    version = vrm_version(avatar.gltf.root)
    counts = {
        "triangle": sum(len(part.triangles) for part in avatar.parts),
        "material": len(avatar.materials),
        "texture": len(avatar.images),
    }
    amounts = ", ".join(f"{count:,} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    return f"{avatar.gltf.kind if version is None else f'VRM {version}'}: {amounts}"


def _shapes_of(avatar: Avatar, name: str) -> str:
    expression, materials = avatar.rig.expressions[name], avatar.gltf.root.children("materials")
    names = [avatar.shapes.name(bind) for bind in expression.morphs]
    names += [
        f"the material {printable(str(materials[bind.material].raw.get('name', bind.material)))}"
        for bind in expression.materials
    ]
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def _moves(avatar: Avatar) -> list[str]:
    rig = avatar.rig
    head = "The neck and head turn." if "neck" in rig.bones else "The head turns."
    lines = ["The whole model turns." if avatar.turns_whole else head]
    if rig.has_eye_bones:
        yaw, pitch = rig.bone_ranges.outer(FULL_YAW), rig.bone_ranges.up(FULL_PITCH)
        lines.append(
            f"The eyes turn by their bones: {yaw:.0f} degrees aside and {pitch:.0f} up at the widest gaze."
        )
    if rig.expressions.keys() & set(LOOKS):
        lines.append("The lids follow the gaze." if rig.has_eye_bones else "The eyes look by shapes.")
    others = {
        "It blinks.": "blink" in rig.expressions,
        "The brows lift.": "brow" in rig.expressions,
        "It speaks by its shapes.": rig.has_vowels,
        "It speaks by its jaw bone.": "jaw" in rig.bones and not rig.has_vowels,
        "The chest turns and breathes.": rig.chest is not None,
        "It breathes by a shape.": "breath" in rig.expressions,
        f"Hair and the like swing, on {len(avatar.springs.joints):,} spring bones.": bool(
            avatar.springs.joints
        ),
        "The arms are lowered from their T-pose.": avatar.has_lowered_arms,
    }
    return lines + [line for line, holds in others.items() if holds]


def _still(avatar: Avatar) -> list[str]:
    rig = avatar.rig
    lacks = {
        "The head, apart from the body: no head bone moves the mesh.": avatar.turns_whole,
        "The eyes: it has no eye bones or look shapes, so the head turns further.": not rig.eyes_turn,
        "One eye: only the other has a bone.": sum(eye in rig.bones for eye in EYES) == 1,
        "The lids: it has no blink shape.": "blink" not in rig.expressions,
        "The brows: it has no brow shape.": "brow" not in rig.expressions,
    }
    return [line for line, holds in lacks.items() if holds]


def _lacks(avatar: Avatar) -> list[str]:
    """What only a voice, or a body, would use."""
    rig = avatar.rig
    lacks = {
        "Speech: it has no vowels, visemes, ARKit mouth or jaw bone.": not rig.has_vowels
        and "jaw" not in rig.bones,
        "Breath: it has no chest bone.": rig.chest is None and "breath" not in rig.expressions,
    }
    return [line for line, holds in lacks.items() if holds]
