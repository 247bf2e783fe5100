"""The four ways to combine maps, and how far trained weights carry over (2001, section 3)."""

import numpy as np

from avatar_gaze.config import Config
from avatar_gaze.config.still_presets import LEARNING_RATE
from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.search import scan, train
from avatar_gaze.search.detection import compare_strategies, detection_table, model_search
from avatar_gaze.search.examples import Example, find_examples
from avatar_gaze.search.strategies import with_strategy
from tools.experiments.arrays import BLACK, WHITE, Bar, Task, search_array
from tools.experiments.bench import STILL_PRESETS, Bench, show

PAPER_2001 = STILL_PRESETS["itti1998"].updated({"competition.iterations": 12})
RATES = (0.05, 0.1, LEARNING_RATE, 0.5, 1)
ORDERS = 5

_GREY = (90, 90, 90)
_CLUTTER = (Bar(WHITE), Bar((190, 190, 190), length=48, width=14), Bar(BLACK))
KINDS = {"red": Bar((170, 50, 50)), "blue": Bar((60, 60, 170)), "level": Bar((190, 190, 190), angle=0)}
ITEMS, TRAINING_ARRAYS, TEST_ARRAYS = 24, 20, 50


def _arrays(target: Bar) -> list[Example]:
    """Every array holds one bar of each kind among the clutter. Only the mask says which is wanted."""
    task = Task(target, (*(bar for bar in KINDS.values() if bar != target), *_CLUTTER * ITEMS), _GREY)
    return [Example(*search_array(task, ITEMS, seed)) for seed in range(TRAINING_ARRAYS + TEST_ARRAYS)]


def _trained(weights: dict[str, float]) -> Config:
    return with_strategy(PAPER_2001.updated({"saliency.weights": weights}), "trained")


def _false_detections(examples: list[tuple[np.ndarray, np.ndarray]], config: Config) -> float:
    return float(np.mean([model_search(*example, config).before_first for example in examples]))


def transfer(bench: Bench) -> str:
    arrays = {name: _arrays(target) for name, target in KINDS.items()}
    configs = {"nothing (naive)": with_strategy(PAPER_2001, "naive")} | {
        name: _trained(train(examples[:TRAINING_ARRAYS])) for name, examples in arrays.items()
    }
    picture = arrays["red"][-1].picture
    with bench.figure("transfer.png", 1, 1 + len(KINDS), height=2) as (first, *others):
        show(first, picture, "picture")
        for panel, name in zip(others, KINDS, strict=True):
            show(panel, scan(picture, configs[name], shifts=0).saliency, f"trained on {name}")
    rows = [
        (name, *(_false_detections(examples[TRAINING_ARRAYS:], config) for examples in arrays.values()))
        for name, config in configs.items()
    ]
    return format_table(("trained on", *(f"finding {name}" for name in KINDS)), rows)


def on_street_scenes(bench: Bench) -> str:
    training, test = (
        [example.load() for example in find_examples(bench.folder(f"search/{part}"))]
        for part in ("train", "test")
    )
    results = compare_strategies(test, PAPER_2001.updated({"saliency.weights": train(training)}))
    spreads = []
    for rate in RATES:
        scores = [
            _false_detections(test, _trained(train(training, seed=seed, rate=rate))) for seed in range(ORDERS)
        ]
        spreads.append(f"{min(scores):.2f} to {max(scores):.2f}")
    by_rate = format_table(("rate", *map(str, RATES)), [("before the first target", *spreads)])
    return f"{detection_table(results)}\n\nTrained, in {ORDERS} random orders:\n\n{by_rate}"
