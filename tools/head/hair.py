"""Builds the hairstyle: a solid under-layer, with translucent locks over it."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import RectBivariateSpline
from scipy.ndimage import gaussian_filter

from tools.head import hairstyle
from tools.head.fields import bell, crossing, mix, path, ramp, unit
from tools.head.figure import head_and_neck
from tools.head.parts import MIRROR, Material, Part, joined, rgb, sheet

ROOT_COLOUR, SHEEN_COLOUR = rgb("#38251c"), rgb("#94684b")
STEPS = 24
TEXTURE_SHAPE = (256, 1024)
# The texture holds kinds of lock side by side: how dense each one is.
DENSITIES = np.array([1, 1, 0.85, 0.65, 0.55, 0.45, 0.38, 0.32])
THICK, MEDIUM, FINE = (0, 1, 2, 3), (3, 4, 5), (5, 6, 7)


def hair() -> tuple[Part, Part]:
    """The under-layer and the locks."""
    random = np.random.default_rng(5)
    wide, narrow = _combed(hairstyle.WIDE_SIDE), _combed(hairstyle.NARROW_SIDE)[::-1]
    napes = _both(_combed(hairstyle.NAPE))
    bun = _bun()
    # From the scalp outward, the order they must blend in: panels, locks on each, kinds, greatest lift.
    layers = [
        (napes, 10, FINE, 1.5),
        ([wide, narrow], 24, THICK, 3.5),
        ([wide, narrow], 12, FINE, 5.5),
        ([_combed(hairstyle.WIDE_FRINGE), _combed(hairstyle.NARROW_FRINGE)[::-1]], 5, MEDIUM, 2),
    ]
    locks = [
        _lock(panel, home, 1.4 / count, random.choice(kinds), lift * (order + 1) / count, random)
        for panels, count, kinds, lift in layers
        for panel in panels
        for order, home in enumerate(random.permutation(count) / (count - 1))
    ]
    texture = _strands(random)
    under_layer = joined(
        [_under_layer(panel) for panel in (wide, narrow, *(nape[::2, 5::2] for nape in napes), bun)]
    )
    material = Material("Hair", texture[..., :3], roughness=0.55, metallic=0.35)
    translucent = replace(material, name="Locks", colour=texture, blended=True)
    return replace(under_layer, material=material), replace(joined(locks), material=translucent)


def _combed(guides: list) -> np.ndarray:
    """A panel's points, shape (strands, steps, 3)."""
    stations = path(path(guides, 21).swapaxes(0, 1), STEPS).swapaxes(0, 1)
    outward = unit(stations[..., :3] - hairstyle.CENTRE)
    scalp = crossing(head_and_neck, hairstyle.CENTRE, hairstyle.CENTRE + 140 * outward)
    return scalp + outward * stations[..., 3:]


def _both(left_panel: np.ndarray) -> list[np.ndarray]:
    return [left_panel, left_panel[::-1] * MIRROR]


def _bun() -> np.ndarray:
    """A thick rope of hair, twisted and wound once round."""
    strand, step = np.meshgrid(np.linspace(0, 2 * np.pi, 25), np.linspace(0, 2 * np.pi, 33), indexing="ij")
    step = step + np.pi / 2  # the ends meet on top, under the hair that runs in
    twist = strand + step
    rope = 16 + 3 * np.abs(np.sin(2 * strand))
    reach = 17 + rope * np.cos(twist)
    offsets = [
        1.15 * reach * np.cos(step),
        reach * np.sin(step),
        1.25 * rope * np.sin(twist) + 0.3 * reach * -np.sin(step),
    ]
    return hairstyle.BUN + np.stack(offsets, axis=-1)


def _normals(panel: np.ndarray) -> np.ndarray:
    return unit(np.cross(np.gradient(panel, axis=1), np.gradient(panel, axis=0)))


def _under_layer(panel: np.ndarray) -> Part:
    across, along = np.meshgrid(*(np.linspace(0, 1, size) for size in panel.shape[:2]), indexing="ij")
    uv = np.stack([across, along], axis=-1).reshape(-1, 2)
    return sheet(panel, uv=uv, tint=0.62 * _sheen(panel, _normals(panel), 0), joint="Head")


def _lock(
    panel: np.ndarray, home: float, half_width: float, kind: int, lift: float, random: np.random.Generator
) -> Part:
    """An arched ribbon that wanders across the combing. Places and widths are shares of the panel."""
    along = np.linspace(0, 1, 20) ** 1.3
    side = np.array([-1, 0, 1])[:, None]
    across = (home + path(random.normal(0, 0.3 * half_width, 4), len(along)) + side * half_width).clip(0, 1)
    strands, steps = (np.linspace(0, 1, size) for size in panel.shape[:2])
    layers = np.moveaxis(np.dstack([panel, _normals(panel)]), -1, 0)
    samples = np.dstack([RectBivariateSpline(strands, steps, layer).ev(across, along) for layer in layers])
    points, normals = samples[..., :3], unit(samples[..., 3:])
    height = (0.6 + lift * path(random.uniform(0.4, 1.1, 4), len(along))) * ramp(along, -0.06, 0.2)
    points += normals * (height * (1 - 0.4 * np.abs(side)))[..., None]
    u = (kind + 0.5 + 0.5 * side) / len(DENSITIES)
    uv = np.stack(np.broadcast_arrays(u, 0.005 + 0.99 * along), axis=-1).reshape(-1, 2)
    tint = _sheen(points, normals, random.normal(0, 0.07)) * random.uniform(0.7, 1.1)
    return sheet(
        points, uv=uv, tint=tint * np.tile(0.45 + 0.55 * ramp(along, 0, 0.16), 3)[:, None], joint="Head"
    )


def _sheen(points: np.ndarray, normals: np.ndarray, shift: float) -> np.ndarray:
    """The band of light where strands cross the light's path, baked in so that any viewer shows it."""
    strand = unit(np.gradient(points, axis=1))
    halfway = unit(normals * (1, 0, 1) + (0, 0.4, 0.55))
    band = bell(np.sum(strand * halfway, axis=-1) + shift, 0.17) * ramp(normals[..., 1], -0.4, 0.2)
    return mix((0.27, 0.24, 0.24), (1, 1, 1), 0.8 * band).reshape(-1, 3)


def _strands(random: np.random.Generator) -> np.ndarray:
    """Strands run down the texture. Its alpha frays each lock at its sides and ends."""

    def streaks(width: float) -> np.ndarray:
        noise = gaussian_filter(random.normal(size=TEXTURE_SHAPE), (70, width), mode="wrap")
        return noise / noise.std()

    along, across = np.indices(TEXTURE_SHAPE) / np.reshape(TEXTURE_SHAPE, (2, 1, 1))
    kind, across_lock = np.divmod(across * len(DENSITIES), 1)
    fine, broad = streaks(0.7), streaks(4)
    colour = SHEEN_COLOUR * (0.9 + 0.10 * fine + 0.07 * broad)[..., None]
    body = np.sin(np.pi * across_lock) * ramp(along, -0.01, 0.08) * ramp(along, 1.02, 0.8)
    alpha = ramp(body * DENSITIES[kind.astype(int)] + 0.22 * fine + 0.1 * broad, 0.25, 0.75)
    return np.dstack([colour, alpha * ramp(body, 0, 0.25)])
