"""Print what hearing does to agreement with human gaze, for the clips of a folder that have sound.

python -m tools.hearing_study FOLDER
"""

import argparse
from contextlib import closing
from pathlib import Path

import numpy as np

from avatar_gaze import AvatarGazeError, Config, GazeEngine, open_source
from avatar_gaze.evaluation.gaze import Clip, find_clips, score_frames
from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.sound.track import NoSoundError, Track

_LONGEST = 3600  # seconds


def agreements(clip: Clip, seeds: int) -> tuple[float, ...]:
    """Deaf, and hearing: each the mean over the seeds."""
    with closing(Track(clip.video)) as track:
        sound = track.read(_LONGEST * track.rate)
    scores = np.zeros((2, seeds))
    for hears, seed in np.ndindex(scores.shape):
        engine = GazeEngine(Config(), seed)
        if hears:
            engine.hear(sound, track.rate)
        with open_source(clip.video) as source:
            scores[hears, seed] = score_frames(clip, source.frames(), engine).agreement
    return tuple(scores.mean(axis=1))


def main() -> None:
    parser = argparse.ArgumentParser("python -m tools.hearing_study", description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="videos, each with a NAME.gaze.csv")
    parser.add_argument("--seeds", type=int, default=3, choices=range(1, 11), metavar="N")
    args = parser.parse_args()
    rows = {}
    try:
        for clip in find_clips(args.folder):
            try:
                rows[clip.name] = agreements(clip, args.seeds)
            except NoSoundError:
                print(f"{clip.name} has no sound.")
    except AvatarGazeError as error:
        parser.error(str(error))
    if rows:
        rows["mean"] = tuple(np.mean(list(rows.values()), axis=0))
        print(format_table(["clip", "deaf", "hearing"], [(name, *row) for name, row in rows.items()]))


if __name__ == "__main__":
    main()
