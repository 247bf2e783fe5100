import json
from pathlib import Path

import numpy as np
import pytest

from avatar_gaze import write_take
from blender.errors import GazeError
from blender.take import read_take
from tests.outputs.takes import sweeping_take

TAKE = sweeping_take()
FIRST_RELEASE = Path(__file__).parents[1] / "fixtures" / "take-v1.json"


@pytest.fixture
def path(tmp_path):
    write_take(TAKE, tmp_path / "take.json")
    return tmp_path / "take.json"


def edited(path, change):
    document = json.loads(path.read_bytes())
    change(document)
    path.write_text(json.dumps(document))
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_reads_what_export_writes(path, encoding):
    path.write_text(path.read_text("utf-8"), encoding)
    for name, curve in read_take(path).curves.items():
        assert curve == pytest.approx(TAKE.curve(name))


def test_curves_that_an_old_take_lacks_are_zero():
    take = read_take(FIRST_RELEASE)
    assert take.curves["mouth_oh"].tolist() == take.curves["chest_yaw"].tolist() == [0] * 15


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda take: take.clear(), "not a take"),
        (lambda take: take.update(format="other"), "not a take"),
        (lambda take: take.update(version=99), "version 99"),
        (lambda take: take["curves"].pop("eye_yaw"), "lacks eye_yaw"),
        (lambda take: take["curves"]["blink"].pop(), "blink has 59 values"),
        (lambda take: take["curves"]["brow"].append(float("nan")), "brow must be"),
        (lambda take: take["curves"]["brow"].append("0,5"), "brow must be"),
        (lambda take: take["curves"]["time"].reverse(), "times must rise"),
        (lambda take: [curve.clear() for curve in take["curves"].values()], "no samples"),
        (lambda take: take["events"][0].pop("end"), "saccade's end"),
    ],
)
def test_damage_is_named(path, change, cause):
    with pytest.raises(GazeError, match=f"take.json.*{cause}"):
        read_take(edited(path, change))


def test_other_files_are_refused(tmp_path):
    with pytest.raises(GazeError, match="Cannot read"):
        read_take(tmp_path / "take.glb")
    (tmp_path / "take.glb").write_bytes(b"glTF\x02\xff\xfe")
    with pytest.raises(GazeError, match="not a take"):
        read_take(tmp_path / "take.glb")


@pytest.mark.parametrize("fps", [24, 29.97, 30, 60])
def test_every_frame_gets_a_sample_and_none_crowd(path, fps):
    frames = read_take(path).with_frames(fps).times * fps
    assert np.abs(frames - np.arange(int(frames[-1]))[:, None]).min(axis=1).max() <= 0.02
    assert np.diff(frames).min() > 0.02


def test_landmarks_are_the_samples_around_an_event(path):
    take = read_take(edited(path, lambda take: take["events"][0].update(start=0.21, end=0.25))).with_frames(
        24
    )
    assert take.times[take.landmarks("saccade")] == pytest.approx([6 / 30, 8 / 30])
    assert take.times[take.landmarks("blink")] == pytest.approx([0.9, 1.1])


def test_head_move_is_told_from_sway(path):
    times = np.array(TAKE.curve("time"))
    yaw = 20 * np.clip((times - 0.5) / 0.5, 0, 1) + np.sin(times)
    take = read_take(
        edited(path, lambda take: take["curves"].update(head_yaw=yaw.tolist(), head_pitch=[0] * 60))
    )
    assert take.times[take.landmarks("head")] == pytest.approx([0.5, 1])


def test_single_sample_is_a_take(tmp_path):
    write_take(sweeping_take(1 / 30), tmp_path / "one.json")
    take = read_take(tmp_path / "one.json").with_frames(24)
    assert (take.times.tolist(), take.landmarks("head").tolist()) == ([0], [])
