import shutil
from pathlib import Path

import pytest

from avatar_gaze.cli.main import main
from avatar_gaze.config import Config
from avatar_gaze.outputs import Recorder, announce_unfinished, load_take, unfinished_recordings
from avatar_gaze.pose import Pose
from tests.outputs.receivers import wait_until
from tests.outputs.takes import SOURCE

JOURNAL = Path(__file__).parents[2] / "fixtures" / "take-v1.json.journal"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    monkeypatch.setattr("avatar_gaze.outputs.files.recorder._FLUSH_PERIOD", 0.005)


@pytest.fixture
def recorder(tmp_path):
    recorder = Recorder([tmp_path / "my.take.bvh"], SOURCE, Config(), 0)
    recorder.send(Pose(blink=1))
    wait_until(lambda: recorder.journal.read_bytes().count(b"\n") == 2)
    return recorder


def crash(recorder):
    """As when its process dies: the system closes the journal, and nothing more happens."""
    recorder._closing.set()
    recorder._thread.join()
    recorder._file.close()


def test_running_or_finished_recording_is_not_offered(recorder, own_notes_of_recordings):
    assert unfinished_recordings() == []
    recorder.close()
    assert unfinished_recordings() == []
    assert not list(own_notes_of_recordings.rglob("*.recording"))


def test_crash_in_another_folder_is_offered_and_recovered_over_nothing(recorder, tmp_path):
    crash(recorder)
    (tmp_path / "my.take.json").write_text("older")
    (found,) = unfinished_recordings()
    assert found.recover().name == "my.take-2.json"
    assert load_take(tmp_path / "my.take-2.json").poses == [Pose(blink=1)]
    assert (unfinished_recordings(), recorder.journal.exists()) == ([], False)


def test_the_announced_command_recovers_it_and_ends_the_announcements(recorder, caplog):
    crash(recorder)
    announce_unfinished()
    _, journal, _, take, _ = caplog.messages[0].split('"')
    assert main(["export", journal, "-o", take]) == 0
    assert load_take(take).poses == [Pose(blink=1)]
    assert unfinished_recordings() == []


def test_journals_in_the_current_folder_are_found_but_not_other_programs(tmp_path):
    shutil.copy(JOURNAL, "take.json.2.journal")
    Path("money.journal").write_text("2024-01-01 rent\n  assets  -500\n")
    Path("empty.journal").touch()
    (found,) = unfinished_recordings()
    assert found.take_path.name == "take.json"
    found.dismiss()
    assert (unfinished_recordings(), found.journal.exists()) == ([], True)
