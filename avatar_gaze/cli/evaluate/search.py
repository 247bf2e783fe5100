"""avatar-gaze evaluate search FOLDER"""

import argparse

from tqdm import tqdm

from avatar_gaze.cli.options import add_model_options, config_from
from avatar_gaze.cli.train import EXAMPLES_HELP
from avatar_gaze.config.still_presets import DEFAULT_PRESET


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", help=EXAMPLES_HELP)
    add_model_options(parser, DEFAULT_PRESET)


def run(args: argparse.Namespace) -> None:
    from avatar_gaze.search.detection import compare_strategies, detection_table
    from avatar_gaze.search.examples import find_examples
    from avatar_gaze.search.scanning import compile_kernels

    config, examples = config_from(args), find_examples(args.folder)
    compile_kernels()
    results = compare_strategies(tqdm(examples, unit="picture", disable=None, leave=False), config, args.seed)
    print(f"False detections and search time in {len(results['random'])} pictures, as mean (deviation):\n")
    print(detection_table(results))
    if not config.saliency.weights:
        print("\nTo score the trained strategy too, pass --weights FILE.")
