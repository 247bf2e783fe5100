"""Bake the built-in head."""

import argparse
from pathlib import Path

import numpy as np

from avatar_gaze.files import whole_file
from avatar_gaze.resources import BUILT_IN_HEAD
from tools.head import glb
from tools.head.eyeballs import left_eyeball
from tools.head.parts import Material, Part
from tools.head.skin import skin


def build() -> dict[str, Part]:
    eye = left_eyeball()
    bare = skin()
    bare.material = Material("Skin", roughness=0.55, scatter=1)
    bare.tint = np.ones_like(bare.positions) * (0.7, 0.44, 0.33)
    return {"Skin": bare, "LeftEye": eye, "RightEye": eye.mirrored()}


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
