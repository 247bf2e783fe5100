import re
from pathlib import Path

import pytest

from avatar_gaze.cli.main import COMMANDS, main

MANUAL = (Path(__file__).parents[2] / "docs" / "commands.md").read_text()
SECTIONS = dict(section.split("\n", 1) for section in MANUAL.split("\n## "))


def options_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text)) - {"--help"}


def help_of(words, capsys):
    with pytest.raises(SystemExit):
        main([*words, "--help"])
    return capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_has_each_option_of_a_command_and_no_other(command, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    variants = re.findall(rf"`avatar-gaze ({command} [a-z]+) ", SECTIONS[command]) or [command]
    real = options_in("".join(help_of(variant.split(), capsys) for variant in variants))
    own, shared = options_in(SECTIONS[command]), options_in(SECTIONS["Shared options"])
    assert real - shared <= own <= real
