"""`avatar-gaze export`: watch a source as fast as possible, or convert a saved take, and write the curves."""

import argparse
import logging
from typing import TYPE_CHECKING

from avatar_gaze.cli import options
from avatar_gaze.files import check_outputs

if TYPE_CHECKING:
    from avatar_gaze.pose import Take

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help=f"{options.SOURCE_HELP}; or a take's .json or .journal, to convert it",
    )
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        required=True,
        metavar="FILE",
        help=".json, .bvh, .csv, .glb or .vrma; repeat it for several files",
    )
    parser.add_argument(
        "--fps", type=options.positive, metavar="N", help="samples a second (default: the source's rate)"
    )
    options.add_duration_option(parser)
    options.add_avatar_options(parser)
    options.add_mirror_option(parser)
    options.add_model_options(parser)


def run(args: argparse.Namespace) -> None:
    from avatar_gaze import outputs

    for path in args.output:
        outputs.check_suffix(path)
    check_outputs(args.output, [args.source, args.avatar, args.rig, args.config])
    avatar = None
    if args.avatar or args.rig:
        from avatar_gaze.avatar import load_avatar

        avatar = load_avatar(args.avatar, args.rig)

    take = _saved_take(args) if outputs.is_take(args.source) else _watched_take(args)
    if args.mirror:
        take = take.mirrored()
    for path in args.output:
        outputs.write_take(take, path, avatar)
    logger.info("Wrote %.2f s at %g fps to %s.", take.duration, take.fps, ", ".join(args.output))


def _watched_take(args: argparse.Namespace) -> "Take":
    config = options.config_from(args)
    from avatar_gaze.offline import watch

    return watch(args.source, config, args.seed, args.fps, args.duration, progress=True)


def _saved_take(args: argparse.Namespace) -> "Take":
    from avatar_gaze.config import Config
    from avatar_gaze.outputs import load_take
    from avatar_gaze.outputs.retime import retimed

    if args.seed or options.config_from(args) != Config():
        logger.warning("A saved take is converted as it is. To use other settings, export its source again.")
    return retimed(load_take(args.source), args.fps, args.duration)
