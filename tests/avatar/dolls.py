"""A skinned doll of boxes, in a T-pose, with lids that close: as plain glTF, VRM 0 or VRM 1."""

import numpy as np
import trimesh

from avatar_gaze.common.geometry import angles_of, rotation_matrix
from avatar_gaze.common.rotations import quaternion_of
from tests.avatar.builder import Builder, unlit

# Each bone's parent, and its place.
BONES = {
    "chest": (None, (0, 1.2, 0)),
    "neck": ("chest", (0, 1.45, 0)),
    "head": ("neck", (0, 1.52, 0)),
    "leftEye": ("head", (0.05, 1.64, 0.1)),
    "rightEye": ("head", (-0.05, 1.64, 0.1)),
    "leftUpperArm": ("chest", (0.2, 1.4, 0)),
    "leftLowerArm": ("leftUpperArm", (0.5, 1.4, 0)),
    "rightUpperArm": ("chest", (-0.2, 1.4, 0)),
    "rightLowerArm": ("rightUpperArm", (-0.5, 1.4, 0)),
}
NODE = {bone: index for index, bone in enumerate(BONES)}
MESH_NODE = len(BONES)
MIXAMO = [
    f"mixamorig:{name}"
    for name in (
        "Spine2",
        "Neck",
        "Head",
        "LeftEye",
        "RightEye",
        "LeftArm",
        "LeftForeArm",
        "RightArm",
        "RightForeArm",
    )
]
NAMELESS = [f"bone {index}" for index in range(len(BONES))]
SHAPES = [
    "eyeBlinkLeft",
    "eyeBlinkRight",
    "browInnerUp",
    "pupilsLeft",
    "pupilsRight",
    "pupilsUp",
    "pupilsDown",
]
SHAPE = {name: index for index, name in enumerate(SHAPES)}
LOOK_SHAPES = {"lookLeft": 3, "lookRight": 4, "lookUp": 5, "lookDown": 6}

COLOURS = {
    "skin": (0.8, 0.5, 0.4, 1),
    "white": (1, 1, 1, 1),
    "pupil": (0, 0, 0, 1),
    "shirt": (0, 0.2, 0.6, 1),
}
_PUPIL_SHIFTS = {3: (0.01, 0, 0), 4: (-0.01, 0, 0), 5: (0, 0.01, 0), 6: (0, -0.01, 0)}
_LID_DROP = (0, -0.055, 0)

# Bone, colour, centre, size, and the shift that each shape gives it.
_BOXES = [
    ("chest", "shirt", (0, 1.2, 0), (0.4, 0.5, 0.2), {}),
    ("head", "skin", (0, 1.62, 0), (0.2, 0.24, 0.2), {}),
    ("head", "shirt", (0, 1.73, 0.1), (0.16, 0.01, 0.01), {2: (0, 0.01, 0)}),
    ("head", "skin", (0.05, 1.695, 0.13), (0.07, 0.05, 0.004), {0: _LID_DROP}),
    ("head", "skin", (-0.05, 1.695, 0.13), (0.07, 0.05, 0.004), {1: _LID_DROP}),
    ("leftEye", "white", (0.05, 1.64, 0.1), (0.04, 0.04, 0.03), {}),
    ("rightEye", "white", (-0.05, 1.64, 0.1), (0.04, 0.04, 0.03), {}),
    ("leftEye", "pupil", (0.05, 1.64, 0.118), (0.012, 0.012, 0.004), _PUPIL_SHIFTS),
    ("rightEye", "pupil", (-0.05, 1.64, 0.118), (0.012, 0.012, 0.004), _PUPIL_SHIFTS),
    ("leftUpperArm", "shirt", (0.45, 1.4, 0), (0.5, 0.08, 0.08), {}),
    ("rightUpperArm", "shirt", (-0.45, 1.4, 0), (0.5, 0.08, 0.08), {}),
]


def doll(names=MIXAMO, shapes=SHAPES, facing=None, eyes=("white", "pupil")):
    """`facing` turns the whole. Every bone has odd axes of its own, as bones from an editor do."""
    builder, facing = Builder(), np.eye(3) if facing is None else facing
    world = {}
    for index, (bone, (parent, place)) in enumerate(BONES.items()):
        world[bone] = np.eye(4)
        world[bone][:3] = np.column_stack([rotation_matrix(70 * index, 40 * index, 25), facing @ place])
        local = np.linalg.inv(world[parent]) @ world[bone] if parent else world[bone]
        children = [NODE[child] for child in BONES if BONES[child][0] == bone]
        placing = {"translation": local[:3, 3].tolist(), "rotation": quaternion_of(local[:3, :3]).tolist()}
        builder.add("nodes", name=names[index], children=children, **placing)
    binds = builder.array([np.linalg.inv(matrix).T.ravel() for matrix in world.values()])
    skin = builder.add("skins", joints=list(NODE.values()), inverseBindMatrices=binds)
    for name, colour in COLOURS.items():
        builder.add("materials", name=name, **unlit(colour))
    boxes = [box for box in _BOXES if "Eye" not in box[0] or box[1] in eyes]
    primitives = [
        _primitive(builder, facing, colour, boxes)
        for colour in COLOURS
        if any(box[1] == colour for box in boxes)
    ]
    mesh = builder.add("meshes", primitives=primitives, extras={"targetNames": list(shapes)})
    builder.add("nodes", name="Body", mesh=mesh, skin=skin)
    builder.add("scenes", nodes=[0, MESH_NODE])
    return builder


def statue():
    """The doll in one piece, with no bones or shapes that move it."""
    builder = doll(NAMELESS, shapes=[])
    del builder["nodes"][MESH_NODE]["skin"]
    return builder


def _primitive(builder, facing, colour, boxes):
    cube, boxes = trimesh.creation.box(), [box for box in boxes if box[1] == colour]
    points = np.concatenate([cube.vertices * size + centre for _, _, centre, size, _ in boxes])
    faces = np.concatenate([cube.faces + 8 * index for index in range(len(boxes))])
    primitive = builder.primitive(points @ facing.T, faces, WEIGHTS_0=[(1, 0, 0, 0)] * len(points))
    joints = np.repeat([(NODE[box[0]], 0, 0, 0) for box in boxes], 8, axis=0)
    primitive["attributes"]["JOINTS_0"] = builder.array(joints, "uint8")
    shifts = [
        np.repeat([box[4].get(shape, (0, 0, 0)) for box in boxes], 8, axis=0) for shape in SHAPE.values()
    ]
    targets = [{"POSITION": builder.array(shift @ facing.T)} for shift in shifts]
    return primitive | {"targets": targets, "material": list(COLOURS).index(colour)}


def vrm_1(look="bone", degrees=90, output=10):
    builder = doll(NAMELESS, shapes=[])
    binds = {"blinkLeft": [0], "blinkRight": [1], "blink": [0, 1]} | {
        name: [shape] for name, shape in LOOK_SHAPES.items()
    }
    presets = {
        name: {"morphTargetBinds": [{"node": MESH_NODE, "index": shape, "weight": 1} for shape in shapes]}
        for name, shapes in binds.items()
    }
    ranges = {f"rangeMap{way}": {"inputMaxValue": degrees, "outputScale": output} for way in _WAYS}
    bones = {bone: {"node": node} for bone, node in NODE.items()}
    vrm = {
        "humanoid": {"humanBones": bones},
        "expressions": {"preset": presets},
        "lookAt": {"type": look, **ranges},
    }
    builder.document["extensions"] = {"VRMC_vrm": vrm}
    return builder


def vrm_0(look="Bone", degrees=90, output=10):
    builder = doll(NAMELESS, shapes=[], facing=np.diag([-1.0, 1, -1]))
    binds = {"blink": [0, 1]} | {name.lower(): [shape] for name, shape in LOOK_SHAPES.items()}
    groups = [
        {"presetName": name, "binds": [{"mesh": 0, "index": shape, "weight": 100} for shape in shapes]}
        for name, shapes in binds.items()
    ]
    ranges = {f"lookAt{way}": {"xRange": degrees, "yRange": output} for way in _WAYS}
    vrm = {
        "humanoid": {"humanBones": [{"bone": bone, "node": node} for bone, node in NODE.items()]},
        "blendShapeMaster": {"blendShapeGroups": groups},
        "firstPerson": {"lookAtTypeName": look, **ranges},
    }
    builder.document["extensions"] = {"VRM": vrm}
    return builder


_WAYS = ("HorizontalInner", "HorizontalOuter", "VerticalUp", "VerticalDown")


def turn_of(avatar, pose, node):
    """How far a node has turned from the file's rest, as a matrix in the space of `geometry`."""
    rest = avatar.rig.upright @ avatar.nodes.rest[node]
    return (avatar.world(avatar.posture(pose))[node] @ np.linalg.inv(rest))[:3, :3]


def aim_of(avatar, pose, bone):
    """The yaw and pitch at which a doll's bone points."""
    return angles_of(turn_of(avatar, pose, NODE[bone])[:, 2])


def weights_of(avatar, pose):
    return dict(zip(SHAPES, avatar.posture(pose).weights[MESH_NODE], strict=True))
