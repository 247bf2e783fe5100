"""What the panels do to a session, with no window. Its pipeline never runs."""

import shutil
import socket
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from unittest.mock import Mock

import pytest

from avatar_gaze.avatar import load_avatar
from avatar_gaze.common.resources import BUILT_IN_HEAD
from avatar_gaze.errors import AvatarGazeError, SourceError
from avatar_gaze.live import LivePipeline
from avatar_gaze.outputs import load_take
from avatar_gaze.render.camera import Orbit
from avatar_gaze.sources import open_source
from avatar_gaze.viewer.memory import Memory
from avatar_gaze.viewer.options import Options
from avatar_gaze.viewer.session import Session, sources
from tests.sources.test_obs import PASSWORD, studio  # noqa: F401
from tests.viewer.scenes import FakeCamera
from tests.viewer.waiting import wait_until

cached_avatar = cache(load_avatar)


@pytest.fixture
def start(monkeypatch, tmp_path, memory_file):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(LivePipeline, "start", lambda _: None)
    monkeypatch.setattr("avatar_gaze.viewer.session.avatars.load_avatar", cached_avatar)
    with ExitStack() as sessions:

        def start(**options):
            session = Session(Options(**options))
            sessions.callback(session.close)
            session.start()
            return session

        yield start


def until(session, condition):
    wait_until(lambda: session.update() or condition())


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def test_the_next_start_is_as_the_last_was_left_from_any_folder(start, clip, monkeypatch):
    monkeypatch.chdir(clip.parent)
    first = start(source="demo")
    first.open_source(clip.name)
    first.open_avatar(BUILT_IN_HEAD)
    first.set_seat(0.9, 1.2)
    first.choose_preset("cohost")
    first.set_parameter("head.amount", 0.4)
    first.toggle_mirror()
    first.orbit = Orbit(zoom=2)
    until(first, lambda: not first.jobs.label)
    Memory().keep(first.setup)

    monkeypatch.chdir(clip.parent.parent)
    second = start(recalls=True)
    assert second.pipeline.source.path == clip
    assert (second.avatar_name, second.preset, second.orbit) == ("head.glb", "cohost", Orbit(zoom=2))
    assert second.config == first.config and second.config.seat.y == 1.2
    assert not second.mirrors_motion


@pytest.mark.parametrize(
    "piece",
    [{"source": "gone.mp4"}, {"avatar": "gone.vrm"}, {"voice": "gone.wav"}, {"targets": ("gone://",)}],
)
def test_what_is_gone_is_refused_as_a_flag_and_skipped_as_a_memory(start, caplog, piece):
    options = {"source": "demo"} | piece
    with pytest.raises(AvatarGazeError, match="gone"):
        start(**options)
    Memory().keep(Options(**options))
    assert start(recalls=True).pipeline.source.kind == "demo"
    assert "gone" in caplog.text


def test_a_remembered_game_is_awaited_and_not_forgotten(start, monkeypatch):
    windows = {}

    def opened(name):
        if name != "demo" and name not in windows:
            raise SourceError("No window is called that.")
        return windows.get(name) or open_source(name)

    monkeypatch.setattr(sources, "open_source", opened)
    monkeypatch.setattr(sources, "RETRY_AFTER", 0)
    Memory().keep(Options(source="window:Game"))
    session = start(recalls=True)
    session.update()
    assert (session.pipeline.source.kind, session.setup.source) == ("demo", "window:Game")
    windows["window:Game"] = game = FakeCamera()
    until(session, lambda: session.pipeline.source is game)


@pytest.mark.usefixtures("studio")
def test_obs_is_opened_once_its_password_is_given_which_is_never_kept(start, monkeypatch, memory_file):
    monkeypatch.delenv("OBS_WEBSOCKET_PASSWORD")
    with pytest.raises(SourceError, match="password"):
        start(source="obs:My Game", duration=1)
    session = start(source="obs:My Game")
    assert "asks" in session.sources.password_trouble
    session.sources.give_password("wrong", session.pipeline)
    until(session, lambda: "refused" in session.sources.password_trouble and not session.jobs.label)
    until(session, lambda: not session.sources.in_obs.is_busy)
    session.sources.give_password(PASSWORD, session.pipeline)
    until(session, lambda: session.pipeline.source.kind == "obs" and session.sources.in_obs.entries)
    assert not session.sources.password_trouble
    Memory().keep(session.setup)
    assert "ssword" not in memory_file.read_text()


@pytest.mark.parametrize("mirror", [None, False])
def test_the_overlay_follows_the_avatar_the_framing_and_the_mirror(start, monkeypatch, mirror):
    monkeypatch.setattr("avatar_gaze.outputs.targets.overlay.painter.standalone_context", Mock)
    url = f"overlay://127.0.0.1:{free_port()}"
    session = start(source="demo", targets=(url,), mirror=mirror)
    overlay = session.targets.overlays[url]
    assert (overlay.avatar, overlay.mirror) == (None, mirror)
    session.orbit = Orbit(yaw=20)
    session.toggle_mirror()
    session.open_avatar(BUILT_IN_HEAD)
    until(session, lambda: overlay.avatar is session.avatar)
    assert (overlay.orbit, overlay.mirror) == (Orbit(yaw=20), session.mirrors_motion)
    session.remove_target(url)
    assert session.targets.air_url == url


def test_an_unfinished_recording_is_offered_and_recovered(start, tmp_path):
    shutil.copy(Path(__file__).parents[2] / "fixtures" / "take-v1.json.journal", tmp_path / "a.json.journal")
    start(source="demo").recording.decline(for_good=False)
    session = start(source="demo")
    session.recording.recover()
    until(session, lambda: not session.jobs.label)
    assert len(load_take(tmp_path / "a.json"))
    assert not (tmp_path / "a.json.journal").exists()
