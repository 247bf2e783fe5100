"""VRM dolls with locks of hair on spring bones."""

import numpy as np

from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.common.rotations import quaternion_of
from tests.avatar.builder import unlit
from tests.avatar.dolls import BONES, NODE, vrm_0, vrm_1

ROOT = np.array([0.12, 1.72, -0.05])  # of the first lock, in the space of `geometry`
LINK = 0.06


def haired(version, locks=1, links=4, hang=(0, -1, 0), ball=None, centre=None, **settings):
    """The builder, and the first lock's last node. `ball` is a collider on the chest: place and radius."""
    builder, turn = (vrm_0(), np.diag([-1.0, 1, -1])) if version == 0 else (vrm_1(), np.eye(3))
    chains = [
        _lock(builder, turn @ rotation_matrix(360 * lock / locks, 0), turn, links, hang)
        for lock in range(locks)
    ]
    settings = {"stiffness": 1.0, "dragForce": 0.4, "gravityPower": 0.0, "hitRadius": 0.01} | settings
    shared = {"colliderGroups": [0] if ball else []} | ({} if centre is None else {"center": NODE[centre]})
    offset = _inside("chest", turn, turn @ ball[0]) if ball else np.zeros(3)
    radius = ball[1] if ball else 0
    if version == 0:
        settings["stiffiness"] = settings.pop("stiffness")
        sphere = {"offset": dict(zip("xyz", offset * (1, 1, -1), strict=True)), "radius": radius}
        builder["extensions"]["VRM"]["secondaryAnimation"] = {
            "boneGroups": [{"bones": [chain[0] for chain in chains], **shared, **settings}],
            "colliderGroups": [{"node": NODE["chest"], "colliders": [sphere]}],
        }
    else:
        sphere = {"offset": offset.tolist(), "radius": radius}
        builder["extensions"]["VRMC_springBone"] = {
            "specVersion": "1.0",
            "colliders": [{"node": NODE["chest"], "shape": {"sphere": sphere}}],
            "colliderGroups": [{"colliders": [0]}],
            "springs": [
                {"joints": [{"node": node, **settings} for node in chain], **shared} for chain in chains
            ],
        }
    builder.document["extensionsUsed"] = [*builder["extensions"], "KHR_materials_unlit"]
    return builder, chains[0][-1]


def _lock(builder, around, turn, links, hang):
    """Its nodes have the file's own axes, and the last carries a red tassel."""
    placing = {
        "translation": _inside("head", turn, around @ ROOT).tolist(),
        "rotation": quaternion_of(_axes("head").T).tolist(),
    }
    chain = [builder.add("nodes", **placing)]
    builder["nodes"][NODE["head"]]["children"].append(chain[0])
    for _ in range(links):
        chain.append(builder.add("nodes", translation=(LINK * around @ hang).tolist()))
        builder["nodes"][chain[-2]]["children"] = [chain[-1]]
    builder.square(
        unlit((1, 0, 0, 1), doubleSided=True), scale=[0.02] * 3, translation=(0.01 * around @ hang).tolist()
    )
    builder["nodes"][chain[-1]]["children"] = [len(builder["nodes"]) - 1]
    return chain


def _axes(bone):
    return rotation_matrix(70 * NODE[bone], 40 * NODE[bone], 25)


def _inside(bone, turn, place):
    return _axes(bone).T @ (place - turn @ BONES[bone][1])
