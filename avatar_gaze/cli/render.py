"""`avatar-gaze render`: draw the avatar to a video, from a source or a saved take."""

import argparse
import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from tqdm import tqdm

from avatar_gaze.cli import options, picture_options
from avatar_gaze.cli.sound_options import add_sound_options
from avatar_gaze.common.files import check_outputs
from avatar_gaze.config import Config
from avatar_gaze.errors import OutputError, SourceError
from avatar_gaze.outputs import check_suffix, is_take, load_take, write_take
from avatar_gaze.outputs.files.retime import retimed
from avatar_gaze.pose import Take
from avatar_gaze.render import TRANSPARENT

if TYPE_CHECKING:
    from avatar_gaze.avatar import Avatar
    from avatar_gaze.render.film import Shot
    from avatar_gaze.render.sound import Voice

logger = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE_OR_TAKE", help=f"{options.SOURCE_HELP}; or a take's .json")
    parser.add_argument(
        "-o", "--output", required=True, metavar="VIDEO", help="the video to write: .mp4, .webm or .mov"
    )
    options.add_avatar_options(parser)
    parser.add_argument(
        "--layout",
        choices=("avatar", "split"),
        default="avatar",
        help="the avatar alone (the default), or beside the annotated picture",
    )
    parser.add_argument(
        "--size",
        type=picture_options.size_from(16),
        metavar="WxH",
        help="even numbers (default: 1280x720; a split is as wide as it needs)",
    )
    parser.add_argument(
        "--background",
        type=picture_options.colour_or_none,
        metavar="COLOUR",
        help=f"{picture_options.COLOUR_HELP}; none is transparent, in a .webm or .mov (default: slate grey)",
    )
    parser.add_argument(
        "--fps", type=options.positive, metavar="N", help="frames a second (default: the source's rate)"
    )
    parser.add_argument(
        "--quality", choices=("fine", "fast"), help="of light and edges (default: fine on a GPU, else fast)"
    )
    options.add_duration_option(parser)
    options.add_mirror_option(parser)
    parser.add_argument("--take", metavar="FILE", help="save the curves too, in any format of export")
    add_sound_options(parser)
    options.add_model_options(parser)


def run(args: argparse.Namespace) -> None:
    _check_outputs(args)
    config = options.config_from(args)

    from avatar_gaze.avatar import load_avatar

    avatar = load_avatar(args.avatar, args.rig)
    take = (_render_take if is_take(args.source) else _render_source)(args, config, avatar)
    logger.info("Wrote %.2f s at %g fps to %s.", take.duration, take.fps, args.output)
    if args.take:
        _save(take, args, avatar)


def _save(take: Take, args: argparse.Namespace, avatar: "Avatar") -> None:
    write_take(take.mirrored() if args.mirror else take, args.take, avatar)


@contextmanager
def _take_kept_on_failure(
    args: argparse.Namespace, avatar: "Avatar", watched: Callable[[], Take]
) -> Iterator[None]:
    """What a camera saw cannot be watched again, and the film can be drawn from its take."""
    try:
        yield
    except OutputError as error:
        if not (args.take and (take := watched()).poses):
            raise
        try:
            _save(take, args, avatar)
        except OutputError as second:
            raise OutputError(f"{error} {second}") from error
        raise OutputError(f"{error} The {take.duration:.2f} s watched are in {args.take}.") from error


def _check_outputs(args: argparse.Namespace) -> None:
    from avatar_gaze.render.video import check_video_path

    check_video_path(args.output, args.background == TRANSPARENT)
    if args.take:
        check_suffix(args.take)
    inputs = [args.source, args.avatar, args.rig, args.config, args.weights, args.voice, args.hear]
    check_outputs(filter(None, [args.output, args.take]), inputs)


def _render_take(args: argparse.Namespace, config: Config, avatar: "Avatar") -> Take:
    voice = _voice_file(args.voice)
    if args.seed or config != Config() or args.hear is not None:
        logger.warning("A saved take is drawn as it is. For other settings, render its source.")
    if args.layout == "split":
        logger.warning("A take holds no pictures, so its arrows are drawn on a blank one.")
    take = retimed(load_take(args.source), args.fps, args.duration)
    _draw(args, avatar, ((None, pose) for pose in take), take, len(take), voice=voice)
    return take


def _voice_file(voice: str | None) -> str | None:
    """A take has its mouth already, so a voice only goes into the film's sound."""
    from avatar_gaze.sound.opening import is_device, open_sound

    if is_device(voice):
        raise SourceError(f"A saved take cannot be given the voice {voice}. Give the file that it spoke.")
    if voice is not None:
        open_sound(voice).close()
    return voice


def _render_source(args: argparse.Namespace, config: Config, avatar: "Avatar") -> Take:
    from avatar_gaze.offline import Watcher
    from avatar_gaze.render.film import spooled
    from avatar_gaze.sound.opening import is_own_track

    watcher = Watcher(args.source, config, args.seed, args.fps, args.duration, args.voice, args.hear)
    with watcher.source as source, _take_kept_on_failure(args, avatar, watcher.take):
        shots = ((frame.pixels if args.layout == "split" else None, pose) for frame, pose in watcher)
        _draw(
            args,
            avatar,
            spooled(shots) if source.is_live else shots,
            watcher.take(),
            watcher.expected_samples,
            sound=source.path if source.kind == "video" else None,
            voice=watcher.tape_voice() or (None if is_own_track(args.voice) else args.voice),
        )
    return watcher.take()


def _draw(
    args: argparse.Namespace,
    avatar: "Avatar",
    shots: "Iterable[Shot]",
    take: Take,
    count: int | None,
    sound: Path | None = None,
    voice: "Voice | None" = None,
) -> None:
    """`take` says what was watched and how; its poses are not read."""
    from avatar_gaze.render.film import Layout
    from avatar_gaze.render.offscreen import OffscreenRenderer
    from avatar_gaze.render.renderer import BACKGROUND
    from avatar_gaze.render.video import VideoWriter

    seat = Config().updated({"seat": take.config.get("seat", {})}).seat
    layout = Layout.plan(take.source, args.layout == "split", args.size, args.mirror, (seat.x, seat.y))
    with (
        VideoWriter(
            args.output, layout.size, take.fps, sound, args.background == TRANSPARENT, voice
        ) as video,
        OffscreenRenderer(avatar, layout.avatar_size, args.quality) as renderer,
    ):
        for shot in tqdm(shots, total=count, unit=" frames", disable=None):
            drawn = renderer.draw(layout.motion(shot[1]), background=args.background or BACKGROUND)
            video.write(layout.compose(drawn, shot))
