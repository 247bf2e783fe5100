"""Print the tables of docs/evaluation.md, and draw its figure.

python -m tools.gaze_study FOLDER [--only PART]
"""

import argparse
from pathlib import Path

from avatar_gaze import AvatarGazeError
from avatar_gaze.engine import warm_up
from avatar_gaze.evaluation.gaze import find_clips
from tools.experiments.bench import Bench
from tools.gaze_study import agreement, movement, stares

IMAGES = Path(__file__).parents[2] / "docs" / "images"


def main() -> None:
    parts = {
        "clips": agreement.by_clip,
        "ablations": agreement.ablations,
        "hud": movement.on_the_hud,
        "stares": lambda clips: stares.table([clip.video for clip in clips] + args.also),
        "movement": lambda clips: movement.statistics(clips, Bench(args.folder, IMAGES)),
    }
    parser = argparse.ArgumentParser("python -m tools.gaze_study", description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="videos, each with a NAME.gaze.csv")
    parser.add_argument("--only", action="append", choices=parts, help="may be repeated (default: all)")
    parser.add_argument(
        "--also", nargs="+", type=Path, default=[], metavar="VIDEO", help="to loop, for stares"
    )
    args = parser.parse_args()
    try:
        clips = find_clips(args.folder)
    except AvatarGazeError as error:
        parser.error(str(error))
    warm_up()
    for name in args.only or parts:
        print(f"## {name}\n\n{parts[name](clips)}\n", flush=True)


if __name__ == "__main__":
    main()
