import errno
import os
from pathlib import Path

import pytest

from avatar_gaze.common import files
from avatar_gaze.common.files import KeptElsewhereError, check_version, read_toml, whole_file
from avatar_gaze.errors import InputError


@pytest.mark.parametrize("content", [b"", b" \r\n", b"\xef\xbb\xbf", "\n".encode("utf-16")])
def test_empty_toml_is_refused(tmp_path, content):
    (tmp_path / "rig.toml").write_bytes(content)
    with pytest.raises(InputError, match=r"rig\.toml is empty"):
        read_toml(tmp_path / "rig.toml")


def test_toml_of_comments_alone_gets_a_warning(tmp_path, caplog):
    (tmp_path / "rig.toml").write_text("# head = 'Head'")
    assert read_toml(tmp_path / "rig.toml") == {}
    assert "only comments" in caplog.text


@pytest.mark.parametrize(
    ("version", "message"),
    [(2.0, "version 2, from a newer"), *((bad, "no valid") for bad in (1.5, 0.0, True, "1", float("nan")))],
)
def test_a_version_is_a_whole_number_however_written(version, message):
    check_version("file", 1.0, 1)
    with pytest.raises(InputError, match=message):
        check_version("file", version, 1)


@pytest.fixture
def in_use(tmp_path, monkeypatch):
    """A file that is open. Only Windows then refuses to replace it: elsewhere a stand-in does."""

    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(files, "_REPLACE_PAUSES", (0, 0))
    if os.name != "nt":
        monkeypatch.setattr(Path, "replace", refuse)
    (tmp_path / "film.mp4").write_text("old")
    with (tmp_path / "film.mp4").open():
        yield tmp_path / "film.mp4"


def test_finished_file_that_cannot_replace_the_old_one_gets_a_free_name(in_use):
    for number in (2, 3):
        with (
            pytest.raises(KeptElsewhereError, match=rf"film\.mp4.*kept as .*film-{number}\.mp4"),
            whole_file(in_use) as scratch,
        ):
            scratch.write_text(f"new {number}")
    contents = {path.name: path.read_text() for path in in_use.parent.iterdir()}
    assert contents == {"film.mp4": "old", "film-2.mp4": "new 2", "film-3.mp4": "new 3"}
