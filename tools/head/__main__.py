"""Bake the built-in head."""

import argparse
from pathlib import Path

from avatar_gaze.common.files import whole_file
from avatar_gaze.common.resources import BUILT_IN_HEAD
from tools.head import glb
from tools.head.complexion import painted
from tools.head.eyeballs import left_eyeball
from tools.head.hair.panels import hair
from tools.head.lashes import eye_shadow, lashes
from tools.head.occlusion import openness
from tools.head.parts import Part
from tools.head.shirt import shirt
from tools.head.skin import skin
from tools.head.teeth import mouth_inside


def build() -> dict[str, Part]:
    """The parts, in the order in which they are drawn."""
    bare, top, eye = skin(), shirt(), left_eyeball()
    mass, wisps = hair()
    blockers = [bare, mass, eye.paired()]
    for part in (top, mass, wisps):
        part.tint *= 0.25 + 0.75 * openness(part.positions, part.normals, [*blockers, top])[:, None]
    return {
        "Hair": mass,
        "Top": top,
        "Skin": painted(bare, mass, blockers),
        "Mouth": mouth_inside(),
        "LeftEye": eye,
        "RightEye": eye.mirrored(),
        "EyeShadow": eye_shadow().paired(),
        "Lashes": lashes().paired(),
        "Wisps": wisps,
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.head", description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=BUILT_IN_HEAD, help="default: assets/head.glb")
    output = parser.parse_args().output
    parts = build()
    content = glb.encode(parts)
    with whole_file(output) as scratch:
        scratch.write_bytes(content)
    triangles = sum(len(part.faces) for part in parts.values())
    print(f"{output}: {triangles} triangles, {len(content) / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
