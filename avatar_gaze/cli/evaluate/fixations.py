"""avatar-gaze evaluate fixations FOLDER"""

import argparse

from tqdm import tqdm

from avatar_gaze.cli.options import add_model_options, config_from
from avatar_gaze.config.still_presets import DEFAULT_PRESET


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", help="pictures, with a fixations.csv of image,x,y in pixels")
    add_model_options(parser, DEFAULT_PRESET)


def run(args: argparse.Namespace) -> None:
    from avatar_gaze.evaluation.tables import format_table
    from avatar_gaze.search.human_fixations import find_viewings, score_viewings
    from avatar_gaze.search.scanning import compile_kernels

    config, viewings = config_from(args), find_viewings(args.folder)
    compile_kernels()
    scores = score_viewings(tqdm(viewings, unit="picture", disable=None, leave=False), config)
    print(f"How well each map predicts people's fixations, as the mean of {len(viewings)} pictures:\n")
    print(format_table(("map", "NSS", "AUC"), [(name, *score) for name, score in scores.items()]))
