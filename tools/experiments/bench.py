"""What every experiment works with: real data, where there is some, and a place for figures."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from avatar_gaze.config import Config

STILL_PRESETS = {name: Config.preset(name) for name in ("itti1998", "itti1999")}

_FIGURE_WIDTH = 9  # inches, at 100 pixels each


class MissingDataError(Exception):
    pass


@dataclass(frozen=True)
class Bench:
    data: Path
    images: Path

    def folder(self, name: str) -> Path:
        if not (self.data / name).is_dir():
            raise MissingDataError(f"there is no folder {self.data / name}. Give --data.")
        return self.data / name

    @contextmanager
    def figure(self, name: str, rows: int, columns: int, height: float, **layout: Any) -> Iterator[Any]:
        """Yield Matplotlib axes, then save them as `name`. A PNG gets a palette, to keep it small."""
        from matplotlib.figure import Figure

        figure = Figure((_FIGURE_WIDTH, height), dpi=100, layout="constrained")
        yield figure.subplots(rows, columns, **layout)
        drawn = BytesIO()
        figure.savefig(drawn, format="png")
        image = Image.open(drawn).convert("RGB")
        self.images.mkdir(parents=True, exist_ok=True)
        if name.endswith(".png"):
            image = image.quantize(method=Image.Quantize.FASTOCTREE)
        image.save(self.images / name, optimize=True, quality=82)


def show(axes: Any, values: np.ndarray, title: str = "") -> None:
    """A picture, or a map from 0 to its own peak."""
    axes.imshow(values, cmap="inferno", vmin=0, vmax=values.max() or 1)
    axes.set_title(title, fontsize=10)
    axes.set_axis_off()


def plot_means(axes: Any, x: Any, trials: np.ndarray, label: str) -> None:
    """The mean and standard error of each row of `trials`."""
    error = trials.std(axis=1, ddof=1) / np.sqrt(trials.shape[1])
    axes.errorbar(x, trials.mean(axis=1), error, marker="o", markersize=4, capsize=3, label=label)
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize=9)
