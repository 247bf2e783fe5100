import sys
import time

import pytest

from blender import programs
from blender.errors import GazeError


def python(code, tmp_path):
    return programs.running([sys.executable, "-S", "-c", code], tmp_path / "log", "Watching")


def finish(steps):
    for _ in steps:
        time.sleep(0.01)


def test_failure_is_told_in_the_programs_last_words(tmp_path):
    with pytest.raises(GazeError, match=r"Watching failed\. no such clip"):
        finish(python("print('hello', flush=True); raise SystemExit('no such clip')", tmp_path))


def test_caller_goes_on_and_closing_ends_the_program(tmp_path):
    steps = python("import time; time.sleep(600)", tmp_path)
    assert next(steps) == "Watching"
    process = steps.gi_frame.f_locals["process"]
    steps.close()
    assert process.returncode is not None


def test_missing_program_is_named(tmp_path, monkeypatch):
    with pytest.raises(GazeError, match="nothing is not a program"):
        programs.avatar_gaze_command(str(tmp_path / "nothing"))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    with pytest.raises(GazeError, match="Cannot find avatar-gaze"):
        programs.avatar_gaze_command()
