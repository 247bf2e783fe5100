"""Repeat the papers' experiments: print the docs' tables and draw their figures.

python -m tools.experiments [NAME ...] [--data FOLDER] [--images FOLDER]
"""

import argparse
import os
from pathlib import Path

from avatar_gaze.errors import suggest
from tools.experiments import (
    competition,
    discs,
    foveated_video,
    frequency,
    noise,
    scanpaths,
    strategies,
    visual_search,
)
from tools.experiments.bench import Bench, MissingDataError

EXPERIMENTS = {
    "example": scanpaths.example,
    "pop-out": visual_search.pop_out,
    "conjunction": visual_search.conjunction,
    "contrast": scanpaths.order_by_contrast,
    "timing": scanpaths.timing,
    "noise": noise.robustness,
    "frequency-maps": frequency.maps_under_speckle,
    "frequency": frequency.at_fixations,
    "competition": competition.iterations,
    "transfer": strategies.transfer,
    "strategies": strategies.on_street_scenes,
    "figure-2": discs.figure_2,
    "figure-4": discs.figure_4,
    "shift": discs.natural_shift,
    "foveated-video": foveated_video.sizes,
}


def main() -> None:
    root = Path(__file__).parents[2]
    data = os.environ.get("AVATAR_GAZE_TEST_DATA", root.parent / "shared" / "data")
    parser = argparse.ArgumentParser(prog="python -m tools.experiments", description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(EXPERIMENTS)} (default: all)")
    parser.add_argument("--data", type=Path, default=data, help="the folder with stills/, search/ and clips/")
    parser.add_argument("--images", type=Path, default=root / "docs" / "images", help="where figures go")
    args = parser.parse_args()
    for name in args.names:
        if name not in EXPERIMENTS:
            parser.error(f"There is no experiment {name!r}. {suggest(name, EXPERIMENTS)}")
    for name in args.names or EXPERIMENTS:
        try:
            report = EXPERIMENTS[name](Bench(args.data, args.images))
        except MissingDataError as error:
            report = f"Skipped: {error}"
        print(f"## {name}\n\n{report}\n", flush=True)


if __name__ == "__main__":
    main()
