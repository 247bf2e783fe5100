"""Each mode's eye contact and looking away, measured on the poses."""

import numpy as np
import pytest

from avatar_gaze.errors import InputError
from tests.engine.acting import engine_with, gazes, played, talk
from tests.scenes import between, disc, events, plain, share_on
from tests.sound.made import RATE

FPS = 10


def looks_away(take):
    """The start, the length and the direction of each."""
    directions = gazes(take)
    edges = np.flatnonzero(np.diff(abs(directions) > 5, prepend=False))
    starts, ends = edges[: len(edges) // 2 * 2].reshape(-1, 2).T
    return starts / FPS, (ends - starts) / FPS, directions[(starts + ends) // 2]


@pytest.mark.parametrize(
    ("mode", "away", "every", "blinks"),
    [("speaking", 2.0, 4.8, 26), ("listening", 1.1, 7.2, 17), ("thinking", 3.5, 4.3, 17)],
)
def test_a_mode_looks_away_and_blinks_as_people_do(mode, away, every, blinks):
    engine = engine_with()
    engine.set_mode(mode)
    take = played(engine, 150, fps=FPS)
    starts, lengths, directions = looks_away(take)
    assert lengths.mean() == pytest.approx(away, rel=0.15)
    assert np.diff(starts).mean() == pytest.approx(every, rel=0.15)
    assert np.diff(starts).std() > 0.7
    is_usual = directions.imag > abs(directions.real) if mode == "thinking" else abs(directions.imag) < 5
    assert is_usual.mean() > 0.6
    assert len(events(take, "blink")) / 2.5 == pytest.approx(blinks, rel=0.2)


def test_the_mode_follows_the_sound_unless_it_is_set():
    engine, modes = engine_with(), []
    engine.hear(talk(2), RATE, time=1)
    engine.speak(talk(2), RATE, time=5)
    for time, mode in [(0, 0), (2.5, 0), (4.8, 0), (6, 0), (6.2, "watching"), (6.4, "auto"), (8.5, 0)]:
        engine.advance(time)
        if mode:
            engine.set_mode(mode)
        modes.append(engine.mode)
    assert modes == ["watching", "listening", "watching", "speaking", "watching", "speaking", "watching"]


@pytest.mark.parametrize(
    ("preset", "least", "most"), [("natural", 0, 0), ("cohost", 0.4, 0.8), ("paper", 1, 1)]
)
def test_while_it_talks_a_preset_keeps_its_share_of_watching(preset, least, most):
    engine = engine_with({"engine.fov": 90}, preset)
    engine.step(disc(plain(), (0.8, 0.3)), 0)
    engine.speak(np.tile(talk(2), 8), RATE)
    assert least <= share_on(between(played(engine, 16, fps=FPS), 1), (0.8, 0.3)) <= most


def test_look_at_goes_before_a_mode():
    engine = engine_with()
    engine.set_mode("listening")
    engine.look_at(0.2, 0.2, duration=1.5)
    take = played(engine, 3)
    assert share_on(between(take, 0.7, 1.5), (0.2, 0.2), within=2) == 1
    assert share_on(between(take, 2.2), (0.5, 0.5), within=2) == 1


def test_with_nothing_to_see_the_cohost_looks_about():
    starts, _, _ = looks_away(played(engine_with(preset="cohost"), 30, fps=FPS))
    assert 2 <= len(starts) <= 7


@pytest.mark.parametrize(
    ("mode", "advice"), [("speking", "Did you mean 'speaking'"), (None, "auto"), ([], "auto")]
)
def test_an_unknown_mode_is_explained(mode, advice):
    with pytest.raises(InputError, match=advice):
        engine_with().set_mode(mode)
