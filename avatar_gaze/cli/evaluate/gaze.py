"""avatar-gaze evaluate gaze FOLDER"""

import argparse

from avatar_gaze.cli.options import add_model_options, config_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", help="videos, each with a NAME.gaze.csv of frame,observer,x,y in pixels")
    add_model_options(parser)


def run(args: argparse.Namespace) -> None:
    from tqdm import tqdm

    from avatar_gaze.engine import warm_up
    from avatar_gaze.evaluation.gaze import find_clips, score_clip
    from avatar_gaze.evaluation.report import agreement_table, movement_table

    config, clips = config_from(args), find_clips(args.folder)
    warm_up()
    scores = [
        score_clip(clip, config, args.seed) for clip in tqdm(clips, unit="clip", disable=None, leave=False)
    ]
    print("Agreement with people (1 is a typical person), and the guidance map's NSS and AUC:\n")
    print(agreement_table(scores), movement_table(scores), sep="\n\n")
