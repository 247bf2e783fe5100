"""Writing and reading takes, in the format that a file's suffix names."""

import logging
from collections.abc import Callable, Iterable
from pathlib import Path

from avatar_gaze.avatar import Avatar
from avatar_gaze.common.files import KeptElsewhereError, PathLike, whole_file
from avatar_gaze.errors import AvatarGazeError, InputError, OutputError
from avatar_gaze.outputs.files import journal
from avatar_gaze.outputs.files.bvh import write_bvh
from avatar_gaze.outputs.files.glb import write_glb
from avatar_gaze.outputs.files.take_csv import write_csv
from avatar_gaze.outputs.files.take_json import read_json_take, write_json
from avatar_gaze.outputs.files.vrma import write_vrma
from avatar_gaze.pose import Take

logger = logging.getLogger(__name__)

_WRITERS: dict[str, Callable[[Take, Path, Avatar | None, bool], None]] = {
    ".json": lambda take, path, *_: write_json(take, path),
    ".bvh": lambda take, path, avatar, _: write_bvh(take, path, avatar),
    ".csv": lambda take, path, *_: write_csv(take, path),
    ".glb": write_glb,
    ".vrma": write_vrma,
}
SUFFIXES = tuple(_WRITERS)


def check_suffix(path: PathLike) -> None:
    if _suffix(path) not in SUFFIXES:
        raise OutputError(f"Cannot tell which format {path} should have. End it in {', '.join(SUFFIXES)}.")


def write_take(take: Take, path: PathLike, avatar: Avatar | None = None, every_sample: bool = False) -> None:
    """Write the whole file or nothing. A GLB holds `avatar`, or else the built-in head.

    A GLB or VRMA leaves out the keys that interpolation restores, unless `every_sample`.
    """
    check_suffix(path)
    if not take.poses:
        raise OutputError(f"Cannot write {path}: the take has no samples.")
    with whole_file(path) as scratch:
        try:
            _WRITERS[_suffix(path)](take, scratch, avatar, every_sample)
        except AvatarGazeError as error:
            raise OutputError(f"Cannot write {path}: {error}") from error


class Written:
    """What came of writing one take to several files. A file that fails does not stop the others."""

    def __init__(self) -> None:
        self.paths: list[Path] = []  # as asked
        self.kept: list[Path] = []  # whole, but under another name
        self.errors: list[OutputError] = []

    def __str__(self) -> str:
        wrote = [f"Wrote {', '.join(map(str, self.paths))}."] if self.paths else []
        return " ".join([*map(str, self.errors), *wrote])


def write_each(
    take: Take, paths: Iterable[PathLike], avatar: Avatar | None = None, every_sample: bool = False
) -> Written:
    """JSON comes first: it holds everything, should time or room run out."""
    written = Written()
    for path in sorted(map(Path, paths), key=lambda path: _suffix(path) != ".json"):
        try:
            write_take(take, path, avatar, every_sample)
            written.paths.append(path)
        except OutputError as error:
            written.errors.append(error)
            if isinstance(error, KeptElsewhereError):
                written.kept.append(error.path)
    return written


def is_take(path: PathLike) -> bool:
    """Whether `path` is named like a file of curves, not like something to watch."""
    return "://" not in str(path) and _suffix(path) in (*SUFFIXES, journal.SUFFIX)


def load_take(path: PathLike) -> Take:
    """A take from its JSON file, or from the journal of a recording that never finished."""
    if _suffix(path) == journal.SUFFIX:
        return journal.read_journal(path)
    if unfinished := _unfinished_recording(Path(path)):
        logger.warning("%s was never finished; reading its journal, %s.", path, unfinished)
        return journal.read_journal(unfinished)
    if _suffix(path) in SUFFIXES and _suffix(path) != ".json":
        raise InputError(f"Cannot read {path}: only a take's .json file holds all of it. Give that instead.")
    return read_json_take(path)


def _unfinished_recording(path: Path) -> Path | None:
    try:
        return journal.journal_of(path) if not path.exists() and journal.journal_of(path).exists() else None
    except (OSError, ValueError):  # an impossible name, which the reader will explain
        return None


def _suffix(path: PathLike) -> str:
    return Path(path).suffix.lower()
