"""`avatar-gaze evaluate`: score the model. Each kind of score is a module, as a command is."""

import argparse

from avatar_gaze.cli.evaluate import fixations, gaze, search

_SCORES = {
    "search": (search, "count each strategy's false detections before it finds masked targets"),
    "fixations": (fixations, "compare saliency maps with people's fixations, on stills"),
    "gaze": (gaze, "compare the avatar's gaze with people's, on videos"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scores = parser.add_subparsers(title="scores", metavar="SCORE", dest="score", required=True)
    for name, (module, summary) in _SCORES.items():
        module.add_arguments(scores.add_parser(name, help=summary, description=f"{summary.capitalize()}."))


def run(args: argparse.Namespace) -> None:
    module, _ = _SCORES[args.score]
    module.run(args)
