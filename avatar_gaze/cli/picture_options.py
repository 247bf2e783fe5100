"""Argument types for the commands that draw."""

import argparse
import re
from collections.abc import Callable

from avatar_gaze.viewer.options import KEY_COLOURS, Rgb

COLOUR_HELP = f"{', '.join(KEY_COLOURS)}, or RRGGBB in hexadecimal"

_LONGEST_SIDE = 8192


def colour(text: str) -> Rgb:
    if text.lower() in KEY_COLOURS:
        return KEY_COLOURS[text.lower()]
    if not re.fullmatch(r"#?[0-9a-fA-F]{6}", text):
        raise argparse.ArgumentTypeError(f"expected {', '.join(KEY_COLOURS)} or RRGGBB, not {text!r}")
    red, green, blue = bytes.fromhex(text.removeprefix("#"))
    return red, green, blue


def size_from(shortest_side: int) -> Callable[[str], tuple[int, int]]:
    def size(text: str) -> tuple[int, int]:
        match = re.fullmatch(r"(\d{1,5})x(\d{1,5})", text.lower())
        if not match or not all(shortest_side <= int(side) <= _LONGEST_SIDE for side in match.groups()):
            raise argparse.ArgumentTypeError(
                f"expected WIDTHxHEIGHT, each from {shortest_side} to {_LONGEST_SIDE}, not {text!r}"
            )
        return int(match[1]), int(match[2])

    return size


def colour_or_none(text: str) -> tuple[int, ...]:
    """`none` is transparent: four zeros, as `render.TRANSPARENT`."""
    return (0, 0, 0, 0) if text.lower() == "none" else colour(text)
