"""However an avatar or a rig file is damaged, it either works or raises our own error."""

import copy
import functools
import operator
import os
import random

import numpy as np
import pytest
import trimesh

from avatar_gaze.avatar import load_avatar
from avatar_gaze.avatar.report import describe, list_names
from avatar_gaze.avatar.springs.swing import Swing
from avatar_gaze.errors import AvatarError
from avatar_gaze.pose import Pose
from tests.avatar.anatomy.test_mending import puppet
from tests.avatar.builder import Builder, glb
from tests.avatar.dolls import NODE, doll, vrm_0, vrm_1
from tests.avatar.hair import haired
from tests.avatar.reading.test_geometry_forms import FORMS, square_stored
from tests.avatar.rig.test_rig_file import RIG, odd_doll
from tests.avatar.rig.test_vrm import follower

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

ROUNDS = int(os.environ.get("AVATAR_GAZE_DAMAGE_ROUNDS", "1"))
WRONG_VALUES = [
    None,
    -1,
    0,
    1,
    2,
    3,
    9,
    0.5,
    10**12,
    1e29,
    -1e29,
    1e-300,
    float("nan"),
    True,
    "",
    "\x1b\ud800",
    [],
    [0],
    [[]],
    {},
]
POSE = Pose(head_yaw=20, eye_yaw=-10, eye_pitch=5, blink=0.6, brow=0.3, mouth_oh=0.5, breath=1, chest_yaw=4)


def textured():
    builder = Builder()
    texture = builder.texture(np.arange(48).reshape(4, 4, 3), wrapS=33648)
    texture["extensions"] = {"KHR_texture_transform": {"scale": [2, 1], "rotation": 1, "texCoord": 0}}
    webp = builder.texture(np.arange(48).reshape(4, 4, 3), "webp")
    builder.square({"pbrMetallicRoughness": {"baseColorTexture": texture}, "normalTexture": webp})
    toon = {
        "shadeMultiplyTexture": texture,
        "outlineWidthMode": "worldCoordinates",
        "outlineWidthFactor": 0.1,
    }
    builder.square({"alphaMode": "MASK", "extensions": {"VRMC_materials_mtoon": toon}})
    builder.square({})
    unity = {
        "shader": "VRM/MToon",
        "textureProperties": {"_MainTex": 0},
        "floatProperties": {"_BlendMode": 3},
    }
    builder.document["extensions"] = {"VRM": {"materialProperties": [{}, {}, unity]}}
    return builder


def constrained():
    builder = vrm_1()
    follower(builder, "neck", aim={"source": NODE["leftEye"], "aimAxis": "PositiveX", "weight": 1})
    return builder


def springy():
    return haired(1, links=2, ball=((0, 1.5, 0), 0.1), centre="chest")[0]


def loose():
    return puppet("nodes")


FIGURES = {figure.__name__: figure for figure in (doll, vrm_0, constrained, textured, springy, loose)}
FIGURES |= {form.__name__: functools.partial(square_stored, form) for form in FORMS}


def works_or_is_refused(path, rig=None):
    try:
        avatar = load_avatar(path, rig)
    except AvatarError as error:
        assert str(rig or path) in str(error) or str(path) in str(error)
        return False
    posture = avatar.posture(POSE)
    assert not avatar.springs.joints or np.isfinite(Swing(avatar).world(posture, 0)).all()
    assert np.isfinite(avatar.world(posture)).all()
    assert all(np.isfinite(weights).all() for weights in posture.weights.values())
    assert (describe(avatar) + list_names(avatar)).replace("\n", "").isprintable()
    return True


def places_in(value, place=()):
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    return [found for key, child in children for found in [(*place, key), *places_in(child, (*place, key))]]


def with_wrong_values(document, chance):
    """Places are drawn by kind, or the many accessors would get nearly all the damage."""
    kinds = {}
    for place in places_in(document):
        kinds.setdefault(tuple(key for key in place if isinstance(key, str)), []).append(place)
    *path, key = chance.choice(chance.choice(list(kinds.values())))
    damaged = copy.deepcopy(document)
    functools.reduce(operator.getitem, path, damaged)[key] = chance.choice(WRONG_VALUES)
    return damaged


def with_wrong_bytes(content, chance):
    damaged = bytearray(content)
    for _ in range(chance.choice([1, 3, 20])):
        damaged[chance.randrange(len(damaged))] = chance.choice([0, 127, 255, 45, 57, chance.randrange(256)])
    return bytes(damaged[: chance.choice([None, None, None, chance.randrange(len(damaged))])])


@pytest.mark.parametrize("name", FIGURES)
def test_a_damaged_gltf(tmp_path, name):
    builder, chance, path = FIGURES[name](), random.Random(name), tmp_path / "a.glb"
    document, outcomes = {"buffers": [{"byteLength": len(builder.binary)}], **builder.document}, set()
    for _ in range(30 * ROUNDS):
        for content in (
            glb(with_wrong_values(document, chance), builder.binary),
            glb(document, with_wrong_bytes(builder.binary, chance)),
            with_wrong_bytes(builder.to_glb(), chance),
        ):
            path.write_bytes(content)
            outcomes.add(works_or_is_refused(path))
    assert outcomes == {True, False}


@pytest.mark.parametrize("kind", ["obj", "ply", "stl", "stl_ascii"])
def test_a_damaged_static_mesh(tmp_path, kind):
    content, chance = trimesh.creation.icosphere(0).export(file_type=kind), random.Random(kind)
    path, outcomes = tmp_path / f"a.{kind[:3]}", set()
    for _ in range(40 * ROUNDS):
        path.write_bytes(with_wrong_bytes(content.encode() if isinstance(content, str) else content, chance))
        outcomes.add(works_or_is_refused(path))
    assert False in outcomes


def test_a_damaged_rig_file(tmp_path):
    avatar, rig, chance = odd_doll().save(tmp_path / "a.glb"), tmp_path / "rig.toml", random.Random(0)
    lines = [
        *RIG.splitlines(),
        "[eyes]",
        "bone_yaw = 9",
        "shape_pitch = 0",
        "[body]",
        'up = "y"',
        'forward = "z"',
    ]
    values = [
        "0",
        "3",
        "-1",
        "9",
        "inf",
        "true",
        "false",
        '""',
        '"b"',
        '"-x"',
        "[]",
        "[1]",
        "{}",
        "{b = {}}",
        "1979-05-27",
    ]
    outcomes = set()
    for _ in range(60 * ROUNDS):
        changed = chance.choice([line for line in lines if "=" in line])
        text = "\n".join(lines).replace(changed, f"{changed.partition('=')[0]}= {chance.choice(values)}")
        for content in (text.encode(), with_wrong_bytes(text.encode(), chance)):
            rig.write_bytes(content)
            outcomes.add(works_or_is_refused(avatar, rig))
    assert outcomes == {True, False}
