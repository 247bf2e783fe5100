"""Pop-out and conjunction search against the number of items (1998, section III.A)."""

import numpy as np

from avatar_gaze.config import Config
from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.search import scan
from avatar_gaze.search.detection import count_detections, model_search
from tools.experiments.arrays import CONJUNCTION, POP_OUT, Task, search_array
from tools.experiments.bench import STILL_PRESETS, Bench, plot_means, show

ITEMS = (10, 20, 30, 40)
ARRAYS = 100
ON_TARGET = 16  # pixels between a fixation and the target's edge: one cell of the saliency map

ONE_ITEM_FOCUS = STILL_PRESETS["itti1998"].updated({"attention.focus_radius": 1 / 12})


def attended_first(task: Task, items: int, seed: int, config: Config) -> bool:
    picture, mask = search_array(task, items, seed)
    fixations = scan(picture, config, shifts=1).fixations
    return bool(fixations) and count_detections(fixations, mask, ON_TARGET).before_first == 0


def false_detections(task: Task, config: Config, arrays: int = ARRAYS) -> np.ndarray:
    """(len(ITEMS), arrays)"""
    return np.array(
        [
            [model_search(*search_array(task, items, seed), config).before_first for seed in range(arrays)]
            for items in ITEMS
        ]
    )


def pop_out(bench: Bench) -> str:
    def percent(task: Task, items: int, config: Config) -> int:
        return round(100 * np.mean([attended_first(task, items, seed, config) for seed in range(ARRAYS)]))

    with bench.figure("pop-out.png", 2, 3, height=4.9) as axes:
        for seed, (name, task) in enumerate(POP_OUT.items()):
            picture, _ = search_array(task, 30, seed)
            x, y, _ = scan(picture, shifts=1).fixations[0]
            show(axes.flat[seed], picture, name)
            axes.flat[seed].scatter(x, y, s=700, facecolors="none", edgecolors="gold")
    rows = [
        (
            name,
            *(", ".join(str(percent(task, n, config)) for n in ITEMS) for config in STILL_PRESETS.values()),
        )
        for name, task in POP_OUT.items()
    ]
    return f"Percent attended first, with {ITEMS} items:\n\n{format_table(('target', *STILL_PRESETS), rows)}"


def conjunction(bench: Bench) -> str:
    searches = {
        "conjunction, focus 1/12": false_detections(CONJUNCTION, ONE_ITEM_FOCUS),
        "conjunction, focus 1/6": false_detections(CONJUNCTION, STILL_PRESETS["itti1998"]),
        "red among green": false_detections(POP_OUT["red among green"], ONE_ITEM_FOCUS),
    }
    with bench.figure("conjunction.png", 1, 2, height=3.4) as (left, right):
        show(left, search_array(CONJUNCTION, 30, seed=0)[0], "Find the level red bar")
        for name, trials in searches.items():
            plot_means(right, ITEMS, trials, name)
        right.set(xlabel="items", ylabel="false detections", xticks=ITEMS)
    rows = [
        (name, *trials.mean(axis=1), np.polyfit(ITEMS, trials.mean(axis=1), 1)[0])
        for name, trials in searches.items()
    ]
    return format_table(("search", *(f"{items} items" for items in ITEMS), "slope"), rows)
