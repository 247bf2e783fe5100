import time

import numpy as np
import pytest

from avatar_gaze import LivePipeline, watch
from avatar_gaze.errors import SourceError
from avatar_gaze.sources import Frame, Source
from tests.live.helpers import Collector, Fed, until
from tests.sound.devices import install
from tests.sound.made import RATE, opening, silence, syllables, vowel, write_video, write_wav

GREY = np.full((48, 64, 3), 128, np.uint8)


def says(pipeline, curve):
    return until(lambda: getattr(pipeline.pose(), curve) > 0.5)


def falls_silent(pipeline):
    return until(lambda: opening(pipeline.pose()) == 0)


def test_pushed_speech_moves_the_mouth_until_it_is_stopped():
    with LivePipeline(Fed(GREY)) as pipeline:
        assert not pipeline.has_sound
        pipeline.speak(np.tile(syllables(), 100), RATE)
        assert pipeline.has_voice and pipeline.has_sound
        until(lambda: opening(pipeline.pose()) > 0.3 and pipeline.mode == "speaking")
        pipeline.stop_speaking()
        falls_silent(pipeline)


def test_a_file_plays_once_or_repeats_with_loop_and_ends_with_none(tmp_path):
    voice, output = write_wav(tmp_path / "oo.wav", vowel("mouth_ou", 0.8)), Collector()
    with LivePipeline(Fed(GREY), outputs=[output], voice=voice) as pipeline:
        until(lambda: len(output.poses) > 80)
        assert max(pose.mouth_ou for pose in output.poses) > 0.5
        falls_silent(pipeline)
        pipeline.loop = True
        says(pipeline, "mouth_ou")
        with pytest.raises(SourceError, match="does not exist"):
            pipeline.set_voice(tmp_path / "absent.wav")
        assert pipeline.voice == voice
        pipeline.set_voice(None)
        assert not pipeline.has_voice
        falls_silent(pipeline)


def test_a_videos_own_track_follows_seek_pause_and_loop(tmp_path):
    parts = (
        vowel("mouth_aa", 1),
        silence(20),
        np.tile(np.r_[vowel("mouth_ih"), silence(0.1)], 20),
        silence(0.5),
    )
    video = write_video(tmp_path / "talk.mkv", np.concatenate(parts), fps=5)
    with LivePipeline(video, loop=True, voice="source") as pipeline:
        pipeline.seek(21)
        says(pipeline, "mouth_ih")
        pipeline.paused = True
        time.sleep(0.8)
        assert falls_silent(pipeline) and not any(
            opening(pipeline.pose()) or time.sleep(0.1) for _ in range(4)
        )
        pipeline.paused = False
        says(pipeline, "mouth_ih")
        pipeline.seek(31.2)
        says(pipeline, "mouth_aa")
        assert pipeline.position < 21

        pipeline.set_source(Fed(GREY))
        assert "own track" in pipeline.sound_status
        pipeline.set_source(video)
        assert not pipeline.sound_status
        says(pipeline, "mouth_aa")


def test_a_microphone_is_open_only_while_it_is_asked_for_and_comes_back_after_an_unplug(monkeypatch):
    system = install(monkeypatch)
    pipeline = LivePipeline(Fed(GREY), voice="mic:Webcam")
    assert not system.webcam.opened
    with pipeline:
        until(lambda: opening(pipeline.pose()) > 0.3)
        system.webcam.is_plugged = False
        until(lambda: pipeline.sound_status)
        falls_silent(pipeline)
        system.webcam.is_plugged = True
        until(lambda: opening(pipeline.pose()) > 0.3 and not pipeline.sound_status)
        assert not system.headset.opened
        pipeline.set_hearing("mic")
        pipeline.set_voice(None)
        until(lambda: pipeline.sound_levels.hearing > 0.3 and not system.webcam.open)
    until(lambda: not system.headset.open)


def test_a_sound_that_cannot_be_opened_leaves_no_source_open():
    source = Fed()
    with pytest.raises(SourceError):
        LivePipeline(source, hear="absent.wav")
    assert source.closed


def test_watch_takes_a_microphone_beside_a_live_source(monkeypatch):
    class Camera(Source):
        is_live = True

        def frames(self):
            while not time.sleep(0.05):
                yield Frame(GREY, 0.0)

    system = install(monkeypatch)
    assert max(map(opening, watch(Camera(), duration=1.5, voice="mic"))) > 0.3
    until(lambda: not system.headset.open)
