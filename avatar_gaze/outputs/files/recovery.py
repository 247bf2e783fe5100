"""Finding the journals of recordings that never finished, wherever they were made."""

import hashlib
import logging
import os
import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_state_path

from avatar_gaze.common.files import free_name
from avatar_gaze.errors import OutputError
from avatar_gaze.outputs.files import journal as journals
from avatar_gaze.outputs.files.formats import write_take
from avatar_gaze.pose import Take

logger = logging.getLogger(__name__)

_RECORDING, _DISMISSED = ".recording", ".dismissed"  # the kinds of note; each holds a journal's path
_MOST_ANNOUNCED = 3
_LONGEST_HEADER = 2**20  # bytes


@dataclass(frozen=True)
class Unfinished:
    """A journal that no running program is writing."""

    journal: Path

    @property
    def take_path(self) -> Path:
        """Beside the journal, named as the recording was, and replacing nothing."""
        output = self.journal.with_name(re.sub(r"\.\d+$", "", self.journal.stem))
        return free_name(output.with_suffix(".json"))

    def recover(self) -> Path:
        """Write the take, remove the journal, and return the take's path."""
        path = self.take_path
        write_take(journals.read_journal(self.journal), path)
        discard(self.journal)
        return path

    def dismiss(self) -> None:
        """Keep the journal, but do not offer it again."""
        _note(self.journal, _DISMISSED)


def unfinished_recordings() -> list[Unfinished]:
    """This user's, and any in the current folder. The newest comes first."""
    dates: dict[Path, float] = {}
    for journal in (_noted(_RECORDING) | _in_current_folder()) - _noted(_DISMISSED):
        with suppress(OSError):
            if _is_abandoned(journal):
                dates[journal] = journal.stat().st_mtime
    return [Unfinished(journal) for journal in sorted(dates, key=dates.__getitem__, reverse=True)]


def announce_unfinished() -> None:
    """Say how to recover each: a command that runs unattended cannot ask."""
    for found in unfinished_recordings()[:_MOST_ANNOUNCED]:
        logger.warning(
            'A recording was never finished. Recover it with: avatar-gaze export "%s" -o "%s"',
            found.journal,
            found.take_path,
        )


def hold(file: BinaryIO, journal: Path) -> None:
    """Mark a journal as being written while `file` is open, and note where it is."""
    with suppress(OSError):  # a recording is worth making without it
        _lock(file)
    _note(journal, _RECORDING)


def discard(journal: Path) -> None:
    with suppress(OSError):
        journal.unlink(missing_ok=True)
    _note(journal, None)


def rescue(take: Take, wanted: Path) -> Path | None:
    """Write a take among the user's own files, for when the disk that it was meant for is full."""
    with suppress(OSError, OutputError):
        _folder().mkdir(parents=True, exist_ok=True)
        write_take(take, path := free_name(_folder() / f"{wanted.stem}.json"))
        return path
    return None


def _folder() -> Path:
    return user_state_path("avatar-gaze", appauthor=False) / "recordings"


def _note(journal: Path, kind: str | None) -> None:
    """Replace what is noted about a journal."""
    with suppress(OSError):
        place = os.fsencode(journal.resolve())
        note = _folder() / hashlib.sha256(place).hexdigest()[:16]
        for old in (_RECORDING, _DISMISSED):
            note.with_suffix(old).unlink(missing_ok=True)
        if kind:
            _folder().mkdir(parents=True, exist_ok=True)
            note.with_suffix(kind).write_bytes(place)


def _noted(kind: str) -> set[Path]:
    """A note outlives its journal only while the journal's folder is missing, as on an unplugged disk."""
    noted = set()
    for note in _folder().glob(f"*{kind}"):
        with suppress(OSError, ValueError):
            journal = Path(os.fsdecode(note.read_bytes()))
            if journal.is_file():
                noted.add(journal)
            elif journal.parent.is_dir():
                note.unlink()
    return noted


def _in_current_folder() -> set[Path]:
    try:
        return {path.resolve() for path in Path.cwd().glob(f"*{journals.SUFFIX}") if path.is_file()}
    except OSError:
        return set()


def _is_abandoned(journal: Path) -> bool:
    """Whether it is ours, and has a sample. Raises OSError while a recorder holds it."""
    if sys.platform == "win32":
        journal.rename(journal)  # refused while the file is open
    with journal.open("rb") as file:
        _lock(file)
        is_ours = journals.FORMAT.encode() in file.readline(_LONGEST_HEADER)
        return is_ours and file.readline(_LONGEST_HEADER).endswith(b"\n")


def _lock(file: BinaryIO) -> None:
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
