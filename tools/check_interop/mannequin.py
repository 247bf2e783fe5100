"""A VRM 1 of bare bones, whose eyes turn by the full look-at angle."""

import json
import struct
from pathlib import Path

from avatar_gaze.outputs.files.gltf_writer import GlbWriter


def write_mannequin(path: Path, skeleton_from: Path) -> None:
    """It borrows the T-pose of the VRMA file `skeleton_from`."""
    content = skeleton_from.read_bytes()
    (length,) = struct.unpack_from("<I", content, 12)
    animation = json.loads(content[20 : 20 + length])
    writer = GlbWriter({key: animation[key] for key in ("asset", "scene", "scenes", "nodes")})
    writer.append(bytes(4))
    bones = animation["extensions"]["VRMC_vrm_animation"]["humanoid"]["humanBones"]
    for eye, x in (("leftEye", 0.03), ("rightEye", -0.03)):
        bones[eye] = {"node": writer.add("nodes", {"name": eye, "translation": [x, 0.06, 0.07]})}
        writer.document["nodes"][bones["head"]["node"]].setdefault("children", []).append(bones[eye]["node"])
    sides = ("HorizontalInner", "HorizontalOuter", "VerticalDown", "VerticalUp")
    ranges = {f"rangeMap{side}": {"inputMaxValue": 90, "outputScale": 90} for side in sides}
    vrm = {
        "specVersion": "1.0",
        "meta": {
            "name": "mannequin",
            "authors": ["avatar-gaze"],
            "licenseUrl": "https://vrm.dev/licenses/1.0/",
        },
        "humanoid": {"humanBones": bones},
        "lookAt": {"type": "bone", **ranges},
        "expressions": {"preset": {"blink": {}, "aa": {}}, "custom": {"browInnerUp": {}}},
    }
    writer.document |= {"extensionsUsed": ["VRMC_vrm"], "extensions": {"VRMC_vrm": vrm}}
    writer.write(path)
