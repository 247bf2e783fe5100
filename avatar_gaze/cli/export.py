"""`avatar-gaze export`: watch a source as fast as possible, or convert a saved take, and write the curves."""

import argparse
import logging
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from avatar_gaze.avatar import Avatar, load_avatar
from avatar_gaze.cli import options
from avatar_gaze.cli.signals import stopping_as_by_ctrl_c
from avatar_gaze.cli.sound_options import add_sound_options
from avatar_gaze.common.files import PathLike, check_outputs
from avatar_gaze.common.resources import BUILT_IN_HEAD
from avatar_gaze.config import Config
from avatar_gaze.errors import OutputError
from avatar_gaze.outputs import Recorder, announce_unfinished, check_suffix, is_take, load_take
from avatar_gaze.outputs.files import journal
from avatar_gaze.outputs.files.formats import write_each
from avatar_gaze.outputs.files.pose_table import table_of
from avatar_gaze.outputs.files.recovery import Unfinished
from avatar_gaze.outputs.files.retime import retimed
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
    parser.add_argument(
        "--every-sample", action="store_true", help="keep a key for every sample in a GLB or VRMA"
    )
    options.add_duration_option(parser)
    options.add_avatar_options(parser)
    options.add_mirror_option(parser)
    add_sound_options(parser)
    options.add_model_options(parser)


@stopping_as_by_ctrl_c()
def run(args: argparse.Namespace) -> None:
    for path in args.output:
        check_suffix(path)
    check_outputs(args.output, inputs_of(args))
    config, avatar = options.config_from(args), avatar_from(args)
    if is_take(args.source):
        if args.seed or args.voice or args.hear or config != Config():
            logger.warning("A saved take is converted as it is. For other settings, export its source again.")
        take = retimed(load_take(args.source), args.fps, args.duration)
        _write(take, args, avatar)
        if args.source.lower().endswith(journal.SUFFIX):
            Unfinished(Path(args.source)).dismiss()
    else:
        take = _export_source(args, config, avatar)
    logger.info("Wrote %.2f s at %g fps to %s.", take.duration, take.fps, ", ".join(args.output))


def inputs_of(args: argparse.Namespace) -> list[PathLike | None]:
    sounds = (getattr(args, name, None) for name in ("voice", "hear"))
    return [args.source, args.avatar or BUILT_IN_HEAD, args.rig, args.config, args.weights, *sounds]


def avatar_from(args: argparse.Namespace) -> Avatar | None:
    """None, unless the user names an avatar or a rig."""
    return load_avatar(args.avatar, args.rig) if args.avatar or args.rig else None


def _export_source(args: argparse.Namespace, config: Config, avatar: Avatar | None) -> Take:
    from avatar_gaze.offline import Watcher, watch
    from avatar_gaze.sources import open_source

    source = open_source(args.source)
    if not source.is_live:
        take = watch(
            source,
            config,
            args.seed,
            args.fps,
            args.duration,
            progress=True,
            voice=args.voice,
            hear=args.hear,
        )
        _write(take, args, avatar)
        return take
    # What a camera saw cannot be watched again, so it goes to disk as it happens.
    watcher = Watcher(source, config, args.seed, args.fps, args.duration, voice=args.voice, hear=args.hear)
    recorder = Recorder(
        args.output,
        lambda: watcher.take().source,
        config,
        args.seed,
        watcher.fps,
        avatar,
        bool(args.mirror),
        args.every_sample,
    )
    with recorder:
        announce_unfinished()
        sent = 0
        for _, pose in tqdm(watcher, total=watcher.expected_samples, unit=" poses", disable=None):
            recorder.send(pose, watcher.events[sent:])
            sent = len(watcher.events)
    return watcher.take()


def _write(take: Take, args: argparse.Namespace, avatar: Avatar | None) -> None:
    shown = replace(take, poses=table_of(take.poses).mirrored()) if args.mirror else take
    if (written := write_each(shown, args.output, avatar, args.every_sample)).errors:
        raise OutputError(str(written))
