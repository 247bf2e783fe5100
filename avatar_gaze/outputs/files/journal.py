"""A recording in progress: a header line, then one JSON line a sample. Any prefix of it is a take."""

import json
import logging
from collections.abc import Collection
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from avatar_gaze.common.files import PathLike
from avatar_gaze.errors import InputError
from avatar_gaze.outputs.files import take_schema as schema
from avatar_gaze.pose import CURVES, Event, Pose, Take

logger = logging.getLogger(__name__)

FORMAT = "avatar-gaze-journal"
SUFFIX = ".journal"


def journal_of(path: Path, attempt: int = 1) -> Path:
    """`take.json.journal`, then `take.json.2.journal` and so on."""
    return path.with_name(f"{path.name}{f'.{attempt}' if attempt > 1 else ''}{SUFFIX}")


def recovery_hint(journal: Path) -> str:
    return f'Recover it with: avatar-gaze export "{journal}" -o recovered.json'


def create_journal(path: Path) -> BinaryIO:
    """A new, unbuffered journal beside `path`. One left by a crash is never written over."""
    attempts = count(1)
    while True:
        journal = journal_of(path, next(attempts))
        try:
            return journal.open("xb", buffering=0)
        except FileExistsError:
            logger.warning("An unfinished recording is in %s. %s", journal, recovery_hint(journal))


def header_line(take: Take) -> bytes:
    return schema.json_line(schema.header_of(take, FORMAT))


def sample_line(pose: Pose, events: Collection[Event]) -> bytes:
    return schema.json_line(schema.pose_values(pose, events))


def read_journal(path: PathLike) -> Take:
    """Every sample up to the first line that was cut off."""
    try:
        with Path(path).open("rb") as file, schema.naming(path):
            return _read(path, file)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def _read(path: PathLike, file: BinaryIO) -> Take:
    header = _parsed(file.readline())
    if header is None:
        raise schema.DamageError("it ends before its first sample.")
    schema.check_format(path, header, FORMAT)
    required = ("format", "version", "fps", "source", "seed", "config")
    take = schema.empty_take(schema.table(header, "the header", required))
    poses: list[Pose] = []
    events: list[Event] = []
    for index, line in enumerate(file):
        if (sample := _parsed(line)) is None:
            logger.warning("%s breaks off after %.2f s; using what came before.", path, index / take.fps)
            break
        schema.check_length(index + 1)
        entries = schema.table(
            sample, f"line {index + 2}", (*schema.REQUIRED_CURVES, "events"), schema.OPTIONAL_CURVES
        )
        poses.append(schema.checked_pose([entries.get(name, 0) for name in CURVES], index, take.fps))
        events += schema.checked_events(entries["events"])
    schema.check_length(len(poses))
    return replace(take, poses=poses, events=events)


def _parsed(line: bytes) -> Any:
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None
