"""The programs in examples/ run as they stand. The Blender script is run by tools/check_interop."""

import io
import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from avatar_gaze import LivePipeline, load_take, open_output
from tests.outputs.receivers import free_port, wait_until
from tests.outputs.takes import lamp_at_upper_right

EXAMPLES = Path(__file__).parents[2] / "examples"


def run(name):
    return runpy.run_path(str(EXAMPLES / name), run_name="__main__")


def test_game_loop_follows_the_ball():
    pose = run("game_loop.py")["pose"]
    assert (pose.gaze_x, pose.gaze_y) == pytest.approx(((60 + 70 * pose.time) / 320, 0.5), abs=0.1)


def test_look_at_draws_the_gaze_from_the_lamp_to_the_door(capsys):
    run("look_at.py")
    lines = capsys.readouterr().out.splitlines()
    gaze = [tuple(map(float, line.partition("gaze at ")[2].split(","))) for line in lines]
    assert gaze[1] == pytest.approx((0.22, 0.67), abs=0.1)
    assert gaze[2] == pytest.approx((0.85, 0.3), abs=0.1)


def test_live_pipeline_calls_back_sixty_times_a_second():
    assert [pose.time for pose in run("live_pipeline.py")["poses"]] == [index / 60 for index in range(90)]


def test_export_take_writes_its_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(lamp_at_upper_right()).save("lamp.png")
    monkeypatch.setattr("sys.argv", ["export_take.py", "lamp.png"])
    run("export_take.py")
    assert load_take("take.json").duration == 2
    assert {path.suffix for path in tmp_path.glob("take.*")} == {".json", ".bvh", ".glb"}


def test_talking_agent_sends_all_its_speech_and_goes_through_the_modes(monkeypatch):
    """The synthesiser and the loudspeaker are stand-ins."""
    main, url = runpy.run_path(str(EXAMPLES / "talking_agent.py"))["main"], f"ws://127.0.0.1:{free_port()}"
    speech, modes, pieces = np.arange(20_000, dtype="<i2"), [], []
    main.__globals__.update(answer=str, synthesise=lambda _: (speech, 8000), play=lambda *_: None)
    monkeypatch.setattr("sys.stdin", io.StringIO("Hello\n"))
    pipeline = LivePipeline("demo", outputs=[open_output(f"{url}?control=on")])
    pipeline.set_mode = lambda mode: modes.append(mode)
    pipeline.speak = lambda samples, *_: pieces.append(samples)
    try:
        main(url)
        wait_until(lambda: "auto" in modes)
    finally:
        pipeline.stop()
    assert modes == ["listening", "thinking", "speaking", "listening", "auto"]
    np.testing.assert_array_equal(np.concatenate(pieces)[:, 0], speech)
