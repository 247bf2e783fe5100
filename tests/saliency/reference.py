"""The 2003 paper's equations in plain NumPy: slow, obvious, and sharing no code with the kernels.

Every filter is a full matrix or a sum of shifted pictures, in float64.
"""

import numpy as np

PAIRS = [(centre, centre + delta) for centre in (2, 3, 4) for delta in (3, 4)]
ACROSS_STRIPES = [(1, 0), (1, 1), (0, 1), (-1, 1)]


def shifted(plane, down, right):
    rows = np.clip(np.arange(plane.shape[0]) + down, 0, plane.shape[0] - 1)
    columns = np.clip(np.arange(plane.shape[1]) + right, 0, plane.shape[1] - 1)
    return plane[rows][:, columns]


def resampling(source, target, offsets, profile):
    """The matrix that filters and resamples one axis, with cell centres aligned and edge cells repeated."""
    cells = np.arange(-4, source + 4)
    centres = (np.arange(target) + 0.5) * source / target - 0.5
    weights = np.interp(cells - centres[:, None], offsets, profile)
    matrix = weights @ np.eye(source)[cells.clip(0, source - 1)]
    return matrix / matrix.sum(axis=1, keepdims=True)


def reduce(plane):
    binomial = np.arange(-3.5, 4), [0, 1, 5, 10, 10, 5, 1, 0]
    rows, columns = (resampling(n, (n + 1) // 2, *binomial) for n in plane.shape)
    return rows @ plane @ columns.T


def enlarge(plane, shape):
    rows, columns = (resampling(n, m, [-1, 0, 1], [0, 1, 0]) for n, m in zip(plane.shape, shape, strict=True))
    return rows @ plane @ columns.T


def pyramid(plane, levels=9):
    planes = [plane]
    while len(planes) < levels:
        planes.append(reduce(planes[-1]))
    return planes


def chamfer_distance(shape, centre):
    down = np.abs(np.arange(shape[0]) + 0.5 - centre[1] * shape[0])[:, None]
    across = np.abs(np.arange(shape[1]) + 0.5 - centre[0] * shape[1])
    return (3 * np.maximum(down, across) + np.minimum(down, across)) / 3


def foveate(plane, gaze, radius, falloff):
    """Section 3.1. The blur is 1 + distance / falloff pixels wide; both lengths are in picture widths."""
    *finer, seen = pyramid(plane, 5)
    for scale, level in reversed(list(enumerate(finer))):
        blur = 1 + (chamfer_distance(level.shape, gaze) / level.shape[1] - radius) / falloff
        share = np.clip(blur / 2**scale - 1, 0, 1)
        seen = (1 - share) * level + share * enlarge(seen, level.shape)
    return seen


def opponents(red, green, blue):
    intensity = (red + green + blue) / 3
    gain = np.where(intensity > intensity.max() / 10, 85 / np.maximum(intensity, 1e-9), 0)
    r, g, b = red * gain, green * gain, blue * gain
    tuned = r - (g + b) / 2, g - (r + b) / 2, b - (r + g) / 2, r + g - 2 * (np.abs(r - g) + b)
    reds, greens, blues, yellows = np.maximum(tuned, 0)
    return intensity, reds - greens, blues - yellows


def gabor_energy(plane, across):
    y, x = np.mgrid[-4:5, -4:5]
    envelope = np.exp(-(x**2 + y**2) / (2 * (7 / 3) ** 2))
    envelope /= envelope.sum()
    wave = np.exp(2j * np.pi / 7 * (y * across[0] + x * across[1]) / np.hypot(*across))
    gabor = 2 * envelope * (wave - (wave * envelope).sum())
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(plane, 4, mode="edge"), (9, 9))
    return np.abs(np.einsum("yxij,ij->yx", windows, gabor))


def reichardt(now, before, across):
    """Equation 1, as the mean of the detectors on either side of a cell."""
    sides = [(side * across[0], side * across[1]) for side in (1, -1)]
    responses = np.abs([now * shifted(before, *side) - before * shifted(now, *side) for side in sides])
    return np.where(responses >= 3, responses, 0).mean(axis=0) / 128


def truncated_gaussian(length, sigma):
    cells = np.arange(length)
    matrix = np.exp(-0.5 * ((cells[:, None] - cells) / sigma) ** 2)
    return matrix / matrix.sum(axis=1, keepdims=True)


def compete(plane, iterations=10):
    """Equation 8, with the constants and the border rule of the 2001 paper."""
    height, width = plane.shape
    narrow, broad = ([truncated_gaussian(n, s * width) for n in (height, width)] for s in (0.02, 0.25))
    for _ in range(iterations):
        dog = 0.5**2 * narrow[0] @ plane @ narrow[1].T - 1.5**2 * broad[0] @ plane @ broad[1].T
        plane = np.maximum(plane + dog - 0.02, 0)
    return plane


def to_unit(plane, floor=0.5):
    return (plane - plane.min()) / np.ptp(plane) if np.ptp(plane) > floor else np.zeros_like(plane)


def across_scales(levels):
    """Equations 2 to 7, each normalised, and added at scale 4."""
    total = 0
    for centre, surround in PAIRS:
        contrast = np.abs(levels[centre] - enlarge(levels[surround], levels[centre].shape))
        total = total + pyramid(compete(to_unit(contrast)), 5 - centre)[-1]
    return total


def oriented(measure):
    """Equations 11 and 13, for `measure(scale, across)`."""
    pyramids = ({scale: measure(scale, across) for scale in range(2, 9)} for across in ACROSS_STRIPES)
    return sum(compete(across_scales(levels)) for levels in pyramids)


class Reference:
    """Call with one frame after another. Their sides must be multiples of 16."""

    def __init__(self):
        self.before = None

    def __call__(self, frame, gaze=(0.5, 0.5)):
        degree = np.radians(1) / 2  # in widths, at the middle of a picture 90 degrees wide
        colours = [foveate(plane, gaze, 2.5 * degree, 5 * degree) for plane in frame.transpose(2, 0, 1) * 1.0]
        now, red_green, blue_yellow = map(pyramid, opponents(*colours))
        before, self.before = self.before or now, now
        channels = [
            across_scales(now),
            across_scales(red_green) + across_scales(blue_yellow),
            oriented(lambda scale, across: gabor_energy(now[scale], across)),
            across_scales(pyramid(np.abs(now[0] - before[0]))),
            oriented(lambda scale, across: reichardt(now[scale], before[scale], across)),
        ]
        return sum(map(compete, channels)) / 3
