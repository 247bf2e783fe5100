import json
from dataclasses import replace
from pathlib import Path

import pytest

from avatar_gaze.cli.main import main
from avatar_gaze.config import Config
from avatar_gaze.render.camera import Orbit
from avatar_gaze.viewer.memory import Memory, recalled
from avatar_gaze.viewer.options import Options

FIXTURE = json.loads((Path(__file__).parents[1] / "fixtures" / "viewer-v1.json").read_text(encoding="utf-8"))
SETUP = Options(
    source="window:Minecraft",
    avatar="D:\\avatars\\ひかり.vrm",
    orbit=Orbit(12, -3.5, 1.4, (0.1, -0.05)),
    preset="cohost",
    config=Config.preset("cohost").updated(
        {"seat.x": 0.85, "seat.y": 0.75, "regions.ignore": [(0, 0, 0.25, 0.1)]}
    ),
    targets=("overlay://", "vmc://127.0.0.1:39539?parts=eyes,blink"),
    hear="system",
    shown_mirror=False,
    hide_window=False,
    is_remembered=True,
)


@pytest.fixture
def recall(memory_file):
    def recall(content):
        memory_file.parent.mkdir(exist_ok=True)
        memory_file.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return recalled(Options())

    return recall


def test_version_1_opens_whole(recall, caplog):
    assert recall(FIXTURE) == SETUP
    assert not caplog.text


def test_what_is_kept_comes_back(memory_file):
    weights = {"saliency.weights": {"intensity_c4_s8": 2.0}}
    for setup in (SETUP, replace(SETUP, config=Config.preset("paper").updated(weights))):
        Memory().keep(setup)
        assert recalled(Options()) == setup


@pytest.mark.parametrize(
    "url",
    ["rtsp://me:secret@camera.example/live", "https://example.com/a.m3u8?key=secret", "rtmp://h/secret"],
)
def test_no_secret_is_kept_and_no_camera_takes_its_place(memory_file, caplog, url):
    Memory().keep(Options(source=url))
    assert "secret" not in memory_file.read_text()
    assert recalled(Options()).source == "demo"
    assert "password or a key" in caplog.text


@pytest.mark.parametrize("sound", ["mic", "MIC:Yeti"])
def test_a_microphone_is_neither_kept_nor_reopened(memory_file, recall, sound):
    Memory().keep(Options(voice=sound, hear=sound, targets=("stdout",)))
    kept = json.loads(memory_file.read_text())
    assert (kept["voice"], kept["hear"], kept["targets"]) == (None, None, [])
    options = recall(FIXTURE | {"voice": sound, "hear": sound})
    assert (options.voice, options.hear) == (None, None)


@pytest.mark.parametrize(
    ("piece", "value"),
    [
        ("avatar", 7),
        ("avatar", "a\0b"),
        ("orbit", [1, 2]),
        ("orbit", FIXTURE["orbit"] | {"zoom": 0}),
        ("orbit", FIXTURE["orbit"] | {"yaw": float("nan")}),
        ("targets", "overlay://"),
        ("hide_window", "no"),
    ],
)
def test_a_damaged_piece_is_skipped_and_the_rest_opens(recall, caplog, piece, value):
    assert recall(FIXTURE | {piece: value}) == replace(SETUP, **{piece: getattr(Options(), piece)})
    assert len(caplog.messages) == 1


def test_a_bad_setting_is_skipped_and_the_others_hold(recall, caplog):
    bad = {"head.amount": 99, "no.such": 1, "faces.model": "gone.onnx"}
    assert recall(FIXTURE | {"settings": bad | FIXTURE["settings"]}) == SETUP
    assert len(caplog.messages) == len(bad)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "JSON"),
        (b'{"format": "avatar-ga', "JSON"),
        ([], "not a set-up"),
        (FIXTURE | {"version": 2}, "newer"),
    ],
)
def test_a_file_that_cannot_be_read_gives_a_fresh_start(recall, caplog, content, cause):
    assert replace(recall(content), is_remembered=False) == Options()
    assert cause in caplog.text


def test_a_folder_that_cannot_be_written_gets_one_message(memory_file, caplog):
    memory_file.parent.touch()
    memory = Memory()
    memory.keep(SETUP)
    memory.keep(Options())
    assert len(caplog.messages) == 1


@pytest.mark.parametrize(
    ("words", "recalls"),
    [([], True), (["view"], True), (["--fresh"], False), (["view", "demo"], False), (["--clean"], False)],
)
def test_only_a_start_with_no_arguments_recalls(monkeypatch, words, recalls):
    started = []
    monkeypatch.setattr("avatar_gaze.viewer.app.run_viewer", started.append)
    assert main(words) == 0
    assert started[0].recalls == recalls
