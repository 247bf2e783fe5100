"""`avatar-gaze view`: watch a source live, in a window."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path

from avatar_gaze.cli import options
from avatar_gaze.errors import OutputError
from avatar_gaze.files import check_outputs
from avatar_gaze.viewer.options import KEY_COLOURS, Options, Rgb

_SIDES = range(240, 8193)
_SCALES = (0.5, 4)
_FRAME_RATES = (1, 240)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        metavar="SOURCE",
        help=f"{options.SOURCE_HELP} (default: the first camera, else demo)",
    )
    options.add_avatar_options(parser)
    parser.add_argument(
        "--record",
        action="append",
        default=[],
        type=Path,
        metavar="TAKE",
        help="record from the first pose to a .json, .bvh, .csv, .glb or .vrma file; may be repeated",
    )
    parser.add_argument(
        "--to",
        action="append",
        default=[],
        metavar="URL",
        help="a live target, as for stream; may be repeated",
    )
    options.add_duration_option(parser)
    parser.add_argument("--screenshot", type=Path, metavar="PNG", help="save the window's last frame")
    parser.add_argument(
        "--loop",
        action=argparse.BooleanOptionalAction,
        help="play a file over and over (default: yes, unless --record or --duration is given)",
    )
    options.add_mirror_option(parser)
    window = parser.add_argument_group("window")
    window.add_argument(
        "--clean", action="store_true", help="show the avatar alone on the key colour, for OBS"
    )
    window.add_argument(
        "--key-colour",
        "--key-color",
        type=_colour,
        default="green",
        metavar="COLOUR",
        help=f"{', '.join(KEY_COLOURS)}, or RRGGBB in hexadecimal (default: green)",
    )
    window.add_argument("--size", type=_size, metavar="WxH", help="the window's size, such as 1280x720")
    window.add_argument(
        "--scale",
        type=_between(*_SCALES),
        metavar="N",
        help="enlarge the panels (default: the desktop's scale)",
    )
    window.add_argument(
        "--max-fps",
        type=_between(*_FRAME_RATES),
        metavar="N",
        help="draw no more frames a second than this (default: 60, or 30 with no GPU)",
    )
    options.add_model_options(parser)


def run(args: argparse.Namespace) -> None:
    _check_outputs(args)
    chosen = _options_from(args)

    from avatar_gaze.viewer.app import run_viewer

    run_viewer(chosen)


def _check_outputs(args: argparse.Namespace) -> None:
    """Refuse what can be refused before a window opens."""
    if args.screenshot and args.screenshot.suffix.lower() != ".png":
        raise OutputError(f"A screenshot is a PNG file. End {args.screenshot} in .png.")
    files = [*args.record, args.screenshot] if args.screenshot else args.record
    check_outputs(files, [args.source, args.avatar, args.rig, args.config])
    if args.record or args.to:
        from avatar_gaze.outputs import check_suffix
        from avatar_gaze.outputs.target import parse_target

        for path in args.record:
            check_suffix(path)
        for url in args.to:
            parse_target(url)


def _options_from(args: argparse.Namespace) -> Options:
    return Options(
        source=args.source,
        config=options.config_from(args),
        preset=args.preset.lower(),
        seed=args.seed,
        avatar=args.avatar,
        rig=args.rig,
        mirror=args.mirror,
        loop=not (args.record or args.duration) if args.loop is None else args.loop,
        record=tuple(args.record),
        targets=tuple(args.to),
        duration=args.duration,
        screenshot=args.screenshot,
        clean=args.clean,
        key_colour=args.key_colour,
        size=args.size,
        scale=args.scale,
        max_fps=args.max_fps,
    )


def _colour(text: str) -> Rgb:
    if text.lower() in KEY_COLOURS:
        return KEY_COLOURS[text.lower()]
    if not re.fullmatch(r"#?[0-9a-fA-F]{6}", text):
        raise argparse.ArgumentTypeError(f"expected {', '.join(KEY_COLOURS)} or RRGGBB, not {text!r}")
    red, green, blue = bytes.fromhex(text.removeprefix("#"))
    return red, green, blue


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,5})x(\d{1,5})", text.lower())
    if not match or not all(int(side) in _SIDES for side in match.groups()):
        raise argparse.ArgumentTypeError(
            f"expected WIDTHxHEIGHT, each from {_SIDES[0]} to {_SIDES[-1]}, not {text!r}"
        )
    return int(match[1]), int(match[2])


def _between(low: float, high: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not low <= options.positive(text) <= high:
            raise argparse.ArgumentTypeError(f"expected a number from {low} to {high}, not {text!r}")
        return float(text)

    return number
