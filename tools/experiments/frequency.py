"""Spatial frequency content (SFC) beside saliency (1998, section II.C and figure 4)."""

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.saliency.features import HUE_TO_GREY_LEVELS, MID_GREY
from avatar_gaze.search import scan
from avatar_gaze.sources.images import read_image
from avatar_gaze.sources.stills import pictures_in
from tools.experiments.bench import Bench, plot_means, show
from tools.experiments.landscape import landscape, speckled

PATCH = 16
SHIFTS = 8
JUST_VISIBLE = 0.01 * MID_GREY * PATCH**2 / 2  # the FFT amplitude of a grating of 1% contrast


def frequency_content(picture: np.ndarray) -> np.ndarray:
    """At scale 4, the mean number of visible FFT coefficients in patches of I, R, G, B and Y at scale 2."""
    counts = []
    for plane in _planes(picture):
        padded = np.pad(cv2.pyrDown(cv2.pyrDown(plane)), PATCH // 2 - 2, mode="reflect")
        patches = sliding_window_view(padded, (PATCH, PATCH))[::4, ::4]
        counts.append((np.abs(np.fft.fft2(patches)) > JUST_VISIBLE).sum(axis=(2, 3)))
    return np.mean(counts, axis=0)


def _planes(picture: np.ndarray) -> list[np.ndarray]:
    """The model keeps only R - G and B - Y; this measure needs the four apart."""
    intensity = picture.mean(axis=2)
    gain = (intensity > intensity.max() / 10) * HUE_TO_GREY_LEVELS / np.maximum(intensity, 1)
    r, g, b = picture.transpose(2, 0, 1) * gain
    hues = r - (g + b) / 2, g - (r + b) / 2, b - (r + g) / 2, (r + g) / 2 - abs(r - g) / 2 - b
    return [intensity, *(np.maximum(hue, 0) for hue in hues)]


def at_fixations(bench: Bench) -> str:
    of_mean, of_peak = [], []
    for picture in map(read_image, pictures_in(bench.folder("stills"))):
        content, result = frequency_content(picture), scan(picture, shifts=SHIFTS)
        enlarged = result.full_size(content)
        attended = np.array([enlarged[int(y), int(x)] for x, y, _ in result.fixations])
        of_mean.append(attended / content.mean())
        of_peak.append(attended / content.max())
    ratios = {"over the mean": np.transpose(of_mean), "over the maximum": np.transpose(of_peak)}
    papers = (2.5, 1.6), (0.9, 0.55)
    with bench.figure("frequency.png", 1, 2, height=2.8) as axes:
        for panel, (name, trials), paper in zip(axes, ratios.items(), papers, strict=True):
            panel.plot((1, SHIFTS), paper, "k*", markersize=9, label="1998 paper")
            plot_means(panel, range(1, SHIFTS + 1), trials, "ours")
            panel.set(xlabel="fixation", ylabel=f"SFC {name}")
    rows = [(name, *trials.mean(axis=1)) for name, trials in ratios.items()]
    return format_table(("SFC at fixation", *map(str, range(1, SHIFTS + 1))), rows)


def maps_under_speckle(bench: Bench) -> str:
    clean, mask = landscape()
    noisy = speckled(clean, 0.2, coloured=True, seed=0)
    half = clean.shape[1] // 2
    pictures = {
        "clean": clean,
        "half speckled": np.hstack([noisy[:, :half], clean[:, half:]]),
        "speckled": noisy,
    }
    rows = []
    with bench.figure("frequency-maps.jpg", 3, 3, height=6.5) as axes:
        for panels, (name, picture) in zip(axes, pictures.items(), strict=True):
            result = scan(picture, shifts=0)
            maps = {"saliency": result.saliency, "SFC": frequency_content(picture)}
            for panel, (title, values) in zip(panels, ({name: picture} | maps).items(), strict=True):
                show(panel, values, title)
            rows.append(
                (name, *(float(result.full_size(each)[mask].max() / each.mean()) for each in maps.values()))
            )
    return f"The target's peak over the map's mean:\n\n{format_table(('picture', 'saliency', 'SFC'), rows)}"
