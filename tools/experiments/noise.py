"""Finding a colour target under noise (1998, figure 5)."""

import numpy as np

from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.search.detection import model_search, random_search
from tools.experiments.bench import STILL_PRESETS, Bench, plot_means, show
from tools.experiments.landscape import landscape, speckled

DENSITIES = (0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)
TRIALS = 50


def robustness(bench: Bench) -> str:
    picture, mask = landscape()
    config, rows = STILL_PRESETS["itti1998"], []
    with bench.figure("noise.jpg", 1, 3, height=2.6) as (*panels, graph):
        for panel, name, coloured in zip(panels, ("black and white", "coloured"), (False, True), strict=True):
            noisy = (
                speckled(picture, density, coloured, seed) for density in DENSITIES for seed in range(TRIALS)
            )
            trials = np.reshape(
                [model_search(each, mask, config).before_first for each in noisy], (-1, TRIALS)
            )
            show(panel, speckled(picture, 0.2, coloured, seed=0), f"{name}, density 0.2")
            plot_means(graph, DENSITIES, trials, name)
            rows.append((name, *trials.mean(axis=1)))
        graph.set(xlabel="noise density", ylabel="false detections")
    chance = random_search(mask, config).before_first
    return f"{format_table(('noise', *map(str, DENSITIES)), rows)}\n\nRandom search: {chance:.1f}"
