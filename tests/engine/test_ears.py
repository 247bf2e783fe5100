"""What hearing does: the startle, the glance to one side, and deafness to its own voice."""

import numpy as np
import pytest

from tests.engine.acting import bang, engine_with, gazes, noise, played, talk
from tests.scenes import between, events
from tests.sound.made import RATE, silence

STILL = {"blink.rate": 0, "life.liveliness": 0, "brow.accents": 0, "speech.watching": 1}


def hearing(sound, seconds, settings=None, voice=None):
    engine = engine_with(STILL | (settings or {}))
    engine.hear(sound, RATE)
    if voice is not None:
        engine.speak(voice, RATE)
    return played(engine, seconds)


def startles(take):
    return [event.start for event in events(take, "blink")]


def panned(sound, side):
    return np.stack([sound * (side < 0), sound * (side > 0)], axis=1)


def test_a_bang_brings_a_blink_raised_brows_and_a_flinch_that_pass():
    take = hearing(bang(at=1), 5)
    assert startles(take) == [pytest.approx(1.08, abs=0.07)]
    assert max(pose.brow for pose in between(take, 1, 1.5)) > 0.5
    assert max(pose.head_pitch for pose in between(take, 1, 1.4)) > 2.5
    assert abs(gazes(take)).max() < 1
    assert (take.poses[-1].brow, take.poses[-1].head_pitch) == (0, 0)


def test_a_bang_after_a_gap_in_the_sound_startles_too():
    engine = engine_with(STILL)
    assert len(startles(played(engine, 3, {2: lambda: engine.hear(bang(at=0), RATE)}))) == 1


def test_a_steady_beat_startles_once_at_most_and_a_bang_still_does():
    music = np.concatenate([silence(1), np.tile(noise(0.5, 0.15, decay=0.08), 16)])
    music[7 * RATE :][: RATE // 2] += bang(at=0)
    *early, last = startles(hearing(music, 9))
    assert all(time < 1.2 for time in early)
    assert 7 < last < 7.2


@pytest.mark.parametrize("side", [-1, 1])
def test_a_sound_on_one_side_draws_a_glance_there_which_ends_while_the_sound_lasts(side):
    take = hearing(panned(np.concatenate([silence(1), noise(6, 0.04)]), side), 7)
    assert (side * gazes(between(take, 1.5, 2)).real).min() > 25
    assert abs(gazes(between(take, 3))).max() < 2


def test_it_tires_of_one_side_and_still_turns_to_the_other():
    knock = np.concatenate([silence(1.9), noise(0.1, 0.02)])
    take = hearing(np.concatenate([panned(np.tile(knock, 9), -1), panned(knock, 1), np.zeros((RATE, 2))]), 21)
    is_left = gazes(take).real < -20
    assert 2 <= np.count_nonzero(np.diff(is_left, prepend=False)) / 2 <= 4
    assert gazes(between(take, 20)).real.max() > 20


def test_a_sound_in_the_middle_draws_none():
    sound = np.concatenate([silence(1), noise(1, 0.04)])
    assert abs(gazes(hearing(np.stack([sound, sound], axis=1), 2))).max() < 1


def test_a_glance_at_a_sound_keeps_out_of_an_ignored_region():
    take = hearing(panned(bang(at=1), 1), 2, {"regions.ignore": [(0.7, 0, 0.3, 1)]})
    assert 0.6 < max(take.curve("gaze_x")) < 0.7


def test_with_no_alertness_nothing_happens():
    assert hearing(panned(bang(at=1), 1), 2, {"hearing.alertness": 0}) == hearing(silence(1), 2)


@pytest.mark.parametrize("delay", [0, 0.3])
def test_its_own_voice_coming_back_changes_nothing(delay):
    voice = np.concatenate([bang(at=1), talk(2)])
    echo = panned(np.concatenate([silence(delay), voice]), 1)
    assert hearing(echo, 5, voice=voice) == hearing(silence(1), 5, voice=voice)


def test_a_bang_startles_it_in_mid_sentence():
    assert len(startles(hearing(bang(at=2), 3, voice=talk(4)))) == 1


def test_a_listener_nods_at_some_pauses():
    phrases = np.tile(np.concatenate([talk(2), silence(0.6)]), 6)
    take = hearing(
        phrases, 16, {"speech.watching": 0, "life.liveliness": 1, "life.sway": 0, "life.breath": 0}
    )
    dips = [pose.time for pose in take if pose.head_pitch < -2 and abs(gazes([pose])[0]) < 1]
    assert any(0 < (time - 2.3) % 2.6 < 0.5 for time in dips)
