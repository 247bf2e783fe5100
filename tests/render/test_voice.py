"""`render --voice`, and what is kept when the film cannot be written."""

import av
import numpy as np
import pytest

from avatar_gaze.cli.main import main
from avatar_gaze.errors import OutputError
from avatar_gaze.outputs import load_take
from avatar_gaze.render.video import VideoWriter
from tests.avatar.dolls import doll
from tests.sound.made import opening, silence, vowel, write_video, write_wav


@pytest.fixture
def render(ctx, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_video(tmp_path / "clip.mkv", silence(1))
    write_wav(tmp_path / "voice.wav", np.r_[silence(0.5), vowel()])
    avatar = doll().save(tmp_path / "doll.glb")
    return lambda words: main(["render", *words.split(), "--size", "32x32", "--avatar", str(avatar)])


def sound_begins(path):
    with av.open(path) as container:
        sound = np.hstack([frame.to_ndarray()[0] for frame in container.decode(audio=0)])
    return np.flatnonzero(np.abs(sound) > 0.03)[0] / 48_000


def test_the_voice_moves_the_mouth_and_is_in_the_film_of_a_source_and_of_its_take(render):
    assert render("clip.mkv --voice voice.wav -o first.mp4 --take take.json") == 0
    assert [opening(pose) > 0.3 for pose in load_take("take.json")][3:8:4] == [False, True]
    assert render("take.json --voice voice.wav -o second.mp4") == 0
    assert [sound_begins("first.mp4"), sound_begins("second.mp4")] == pytest.approx([0.5, 0.5], abs=0.03)


def test_the_take_is_kept_when_the_film_fails(render, monkeypatch, capsys):
    def fail(self, pixels):
        raise OutputError("The disk is full.")

    monkeypatch.setattr(VideoWriter, "write", fail)
    assert render("clip.mkv -o film.mp4 --take take.json") == 1
    assert "The disk is full. The 0.10 s watched are in take.json." in capsys.readouterr().err
    assert len(load_take("take.json")) == 1
