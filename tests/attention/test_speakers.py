from math import sin

import numpy as np
import pytest

from avatar_gaze.attention.bumps import bump
from avatar_gaze.percept import Percept
from tests.engine.acting import RATE, engine_with, syllables, talk
from tests.scenes import share_on

GRID = (30, 40)
PLACES = (0.25, 0.4), (0.75, 0.4)


def two_faces(time, speaker, late):
    """Both mouths move as much, and the one that is out of time is on the more striking face."""
    talking = 4 * abs(syllables(time - late) - syllables(time - late - 1 / 30))
    mouths = [2.4 * abs(sin(7 * time))] * 2
    mouths[speaker] = talking
    drive = 0.7 * bump(GRID, PLACES[speaker], 0.04) + bump(GRID, PLACES[1 - speaker], 0.04)
    faces = tuple((x - 0.07, y - 0.1, 0.14, 0.2) for x, y in PLACES)
    return Percept(
        time, 320, 240, drive, {}, drive, np.ones_like(drive), None, faces, mouths=mouths, face_ids=(4, 9)
    )


@pytest.mark.parametrize(
    ("speaker", "late", "hears"), [(0, 0, True), (1, 0.06, True), (1, -0.05, True), (1, 0, False)]
)
def test_the_face_that_moves_with_the_speech_is_watched(speaker, late, hears):
    engine, poses = engine_with(), []
    if hears:
        engine.hear(talk(4), RATE)
    for index in range(120):
        poses.append(engine.advance(index / 30))
        engine.attend(two_faces(index / 30, speaker, late))
    assert share_on(poses[60:], PLACES[speaker]) == hears
