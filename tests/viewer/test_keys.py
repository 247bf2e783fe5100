from pathlib import Path

from avatar_gaze.viewer.keys import BINDINGS


def test_no_key_does_two_things():
    assert len({binding.chord for binding in BINDINGS}) == len(BINDINGS)


def test_the_manual_lists_every_key():
    manual = (Path(__file__).parents[2] / "docs" / "viewer.md").read_text(encoding="utf-8")
    assert "\n".join(f"| {binding.label} | {binding.effect} |" for binding in BINDINGS) in manual
