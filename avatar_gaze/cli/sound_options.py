"""`--voice` and `--hear`, for any command that watches a source."""

import argparse

SOUND_HELP = "a sound file, source (the video's own track), mic, mic:NAME, system or system:NAME"


def add_sound_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("sound", f"SOUND is {SOUND_HELP}. Both are off unless given.")
    group.add_argument("--voice", metavar="SOUND", help="what the avatar says: it moves the mouth")
    group.add_argument("--hear", metavar="SOUND", help="what the avatar hears and reacts to")
