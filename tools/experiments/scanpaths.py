"""The order and the timing of attention's shifts (1998, sections II.B and III.A)."""

import numpy as np

from avatar_gaze.config import Config
from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.search import Scan, scan
from avatar_gaze.search.drawing import draw_scanpath
from avatar_gaze.sources.stills import pictures_in
from tools.experiments.arrays import DISC_RADIUS, disc_array
from tools.experiments.bench import STILL_PRESETS, Bench, show
from tools.experiments.landscape import landscape

GREYS = [(level, level, level) for level in range(255, 40, -30)]
ARRAYS = 100
SHIFTS = 30


def example(bench: Bench) -> str:
    picture, _ = landscape()
    result = scan(picture, shifts=4)
    with bench.figure("scan.jpg", 2, 3, height=4.4) as axes:
        panels = {"picture": picture, "scanpath": draw_scanpath(picture, result), "saliency": result.saliency}
        for panel, (name, values) in zip(axes.flat, (panels | result.conspicuity).items(), strict=True):
            show(panel, values, name)
    return format_table(("x", "y", "seconds"), result.fixations)


def attended_discs(seed: int, config: Config) -> list[int | None]:
    """Which of `GREYS` each fixation is on."""
    picture, places = disc_array(GREYS, seed)
    distances = (np.hypot(*(places - (x, y)).T) for x, y, _ in scan(picture, config, len(GREYS)).fixations)
    return [int(distance.argmin()) if distance.min() <= DISC_RADIUS else None for distance in distances]


def order_by_contrast(bench: Bench) -> str:
    picture, _ = disc_array(GREYS, seed=0)
    result = scan(picture, shifts=len(GREYS))
    with bench.figure("contrast.png", 1, 3, height=2.5) as axes:
        show(axes[0], picture, "picture")
        show(axes[1], result.saliency, "saliency")
        show(axes[2], draw_scanpath(picture, result), "scanpath")
    rows = []
    for name, config in STILL_PRESETS.items():
        orders = [attended_discs(seed, config) for seed in range(ARRAYS)]
        in_order = sum(order == list(range(len(GREYS))) for order in orders)
        rows.append((name, sum(order[0] == 0 for order in orders), in_order))
    return f"Of {ARRAYS} arrays:\n\n{format_table(('preset', 'brightest first', 'all in order'), rows)}"


def shift_times(result: Scan) -> np.ndarray:
    return np.diff([fixation.time for fixation in result.fixations], prepend=0).round(3)


def return_times(result: Scan) -> list[float]:
    """From each fixation to the next one within half a radius of it, where there is one."""
    times = []
    for index, (x, y, time) in enumerate(result.fixations, 1):
        later = result.fixations[index:]
        returns = [then.time for then in later if np.hypot(then.x - x, then.y - y) < result.focus_radius / 2]
        times += [then - time for then in returns[:1]]
    return times


def timing(bench: Bench) -> str:
    def summary(seconds: np.ndarray, low: int, high: int) -> tuple[str, str]:
        times = np.rint(seconds * 1000)
        within = np.mean((low <= times) & (times <= high))
        return f"{times.min():.0f}, {np.median(times):.0f}, {times.max():.0f}", f"{within:.1%}"

    rows = []
    for name, config in STILL_PRESETS.items():
        results = [scan(path, config, SHIFTS) for path in pictures_in(bench.folder("stills"))]
        shifts, returns = (np.concatenate(list(map(times, results))) for times in (shift_times, return_times))
        rows.append((name, *summary(shifts, 30, 70), *summary(returns, 500, 900)))
    table = format_table(("preset", "shift", "in 30 to 70", "return", "in 500 to 900"), rows)
    return f"Least, median and most milliseconds:\n\n{table}"
