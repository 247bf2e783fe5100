"""Paints the skin: its colour zones, lips, brows and scalp, with baked occlusion."""

from dataclasses import replace
from functools import partial

import cv2
import numpy as np
from scipy.ndimage import map_coordinates

from tools.head import mouth
from tools.head.brows import brow_coverage
from tools.head.fields import folded, length, mix, ramp, spot
from tools.head.hairstyle import past_hairline
from tools.head.parts import Material, Part, linear, rgb, srgb
from tools.head.raster import grain, to_texture
from tools.head.strands import ROOT_COLOUR

SHAPE = (2048, 1024)
CENTRE = np.array([0.0, -15.0, -80.0])

BASE = rgb("#deac92")
# Colour, strength, centre and radii.
ZONES = {
    "forehead": ("#e3b398", 0.6, (0, 42, 20), (45, 24, 40)),
    "cheek": ("#d98f80", 0.45, (42, -25, 5), (22, 20, 34)),
    "nose": ("#d78f7f", 0.45, (0, -32, 35), (16, 11, 18)),
    "chin": ("#d99a88", 0.35, (0, -86, 21), (16, 10, 20)),
    "ear": ("#d68d7d", 0.60, (78, -8, -84), (13, 36, 24)),
    "upper lid": ("#ad7466", 0.62, (35, 1.5, 10), (16, 8, 20)),
    "inner corner of the eye": ("#dba08e", 0.35, (18, -3, 8), (7, 8, 20)),
    "under the eye": ("#bf8f82", 0.35, (33, -7, 10), (13, 3.5, 20)),
}


def unwrap(points: np.ndarray) -> np.ndarray:
    """A map centred on the face, which gets most of the texels. The two halves share the texture."""
    x, y, z = (folded(points) - CENTRE).T
    y = y * (1 + np.maximum(-85 - y, 0) / 30)  # or the chest would hide behind the jaw
    off_axis = np.hypot(x, y) + 1e-9
    reach = np.tanh(np.arctan2(off_axis, z) / 1.5) / off_axis
    return np.column_stack([0.02 + x * reach, 0.5 - 0.5 * y * reach])


def painted(skin: Part, openness: np.ndarray) -> Part:
    """The lids are laid out shut, so that a blink does not stretch their paint."""
    shut = folded(skin.positions + skin.morphs["eyeBlinkLeft"] + skin.morphs["eyeBlinkRight"])
    uv = unwrap(shut)
    left = skin.faces[skin.positions[skin.faces, 0].sum(axis=1) > 0]
    on_head = openness + (1 - openness) * ramp(shut[:, 1] + 0.5 * shut[:, 2], -95, -125)
    texels = to_texture(uv, left, length(shut - CENTRE), np.column_stack([shut, on_head]), SHAPE)
    points, outer_openness = texels[..., :3], cv2.GaussianBlur(texels[..., 3], (0, 0), 3)
    colour = srgb(linear(_paint(points)) * _shade(outer_openness))

    # Inside nostrils and behind ears, texels belong to the layer outside: vertex colours darken the rest.
    in_texture = map_coordinates(outer_openness, (uv[:, ::-1] * SHAPE).T, order=1, mode="nearest")
    tint = skin.tint * (_shade(openness) / _shade(in_texture)).clip(0, 1)
    return replace(skin, uv=uv, tint=tint, material=Material("Skin", colour, roughness=0.52, scatter=1.0))


def _shade(openness: np.ndarray) -> np.ndarray:
    """Light that reaches a crease has passed through skin, and is redder."""
    return (0.08 + 0.92 * openness.clip(0, 1))[..., None] ** (0.82, 1.05, 1.1)


def _paint(points: np.ndarray) -> np.ndarray:
    x, y, z = np.moveaxis(points, -1, 0)
    random = np.random.default_rng(2)
    noise = partial(grain, random, SHAPE)

    colour = BASE
    for code, strength, centre, radii in ZONES.values():
        colour = mix(colour, rgb(code), strength * spot(points[::4, ::4], centre, radii))
    colour = cv2.resize(colour, SHAPE[::-1])
    mottling = noise(9, 9)[..., None] * (0.002, 0.006, 0.006) + 0.008 * noise(1.2, 1.2)[..., None]
    on_face = ramp(y, -112, -95)  # below it, texels are too long for grain
    colour *= 1 + mottling * on_face[..., None]

    in_front = ramp(z, -25, -10)
    lips, moist, parting = mouth.lip_masks(x, y) * in_front
    creases = noise(1.6, 14)
    lip_colour = mix(rgb("#c57b73"), rgb("#b85f60"), moist)
    colour = mix(colour, lip_colour * (1 + 0.022 * creases[..., None]), 0.9 * lips)
    colour = mix(colour, rgb("#4a2020"), 0.9 * parting)

    brows = brow_coverage(x, y) * in_front
    scalp = ramp(past_hairline(points) + 0.5 * noise(1.5, 1.5), -9, 7)
    return mix(mix(colour, rgb("#402a20"), brows), ROOT_COLOUR, scalp)
