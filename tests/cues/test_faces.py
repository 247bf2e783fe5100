from math import dist

import pytest

from avatar_gaze import Config, GazeEngine, open_source
from tests.scenes import RED, disc, mottled, portrait, watched


@pytest.mark.parametrize("share", [0.9, 0], ids=["by the prior", "by the cascades"])
def test_faces_are_boxed_and_keep_their_numbers(share):
    def scene(time):
        frame = portrait(portrait(mottled(), (0.25 + 0.05 * time, 0.4)), (0.75, 0.6), size=34)
        return disc(frame, (0.5, 0.15), RED, 20)

    engine = GazeEngine(Config().updated({"prior.share": share}))
    watched(scene, 2, fps=15, engine=engine)
    assert sorted(engine.percept.face_ids) == [0, 1]
    for (left, top, width, height), middle, size in zip(
        sorted(engine.percept.faces), [(0.347, 0.4), (0.75, 0.6)], [26, 34], strict=True
    ):
        assert dist((left + width / 2, top + height / 2), middle) < 0.03
        assert 320 * width == pytest.approx(2.2 * size, rel=0.3)


def test_the_prior_finds_the_people_at_a_table_without_the_cascades(shared_data, monkeypatch):
    monkeypatch.setattr("avatar_gaze.cues.faces.face_detectors", None)
    engine = GazeEngine()
    with open_source(shared_data / "gaze" / "FourPeople.mp4") as source:
        for _, frame in zip(range(20), source.frames(), strict=False):
            engine.step(frame.pixels, frame.time)
    assert 3 <= len(engine.percept.faces) <= 5
