"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import errno
import json
import logging
import os
import time
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from avatar_gaze.errors import InputError, OutputError

logger = logging.getLogger(__name__)

PathLike = str | os.PathLike[str]

MAX_TEXT_BYTES = 2**30
_REPLACE_PAUSES = (0.05, 0.2, 0)  # seconds after each try

# UTF-32 first: its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: PathLike) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file, without a byte-order mark and with plain line ends."""
    try:
        check_text_size(path, Path(path).stat().st_size)
        return decoded(path, Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def check_text_size(path: PathLike, size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_TEXT_BYTES >> 20} MB for text files.")


def decoded(path: PathLike, raw: bytes) -> str:
    try:
        text = raw.decode(_encoding_of(raw))
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}, is not Unicode text. Save the file as UTF-8.") from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(raw: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if raw.startswith(mark):
            return encoding
    # Our formats all start with an ASCII character, which gives unmarked UTF-16 away.
    if raw[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if raw[:1] == b"\0" else "utf-8-sig"


def read_toml(path: PathLike) -> dict[str, Any]:
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{path} is empty. If it was cut short, copy or save it again.")
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Numbers take a decimal point, text takes quotes, "
            "and true and false are lower case."
        ) from error
    if not table:
        logger.warning("%s holds only comments, so it changes nothing.", path)
    return table


def read_json(path: PathLike) -> Any:
    text = read_text(path)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}.") from error


def check_version(path: PathLike, version: object, newest: int) -> None:
    """Refuse a file whose format version this release does not know."""
    if isinstance(version, float) and version.is_integer():
        version = int(version)
    if not isinstance(version, int) or isinstance(version, bool) or version < 1:
        raise InputError(f"{path} has no valid format version: found {version!r}, expected {newest}.")
    if version > newest:
        raise InputError(
            f"{path} has format version {version}, from a newer avatar-gaze; this one reads up to "
            f"version {newest}. Upgrade avatar-gaze to open it."
        )


def check_outputs(outputs: Iterable[PathLike], inputs: Iterable[PathLike | None] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or that would replace an input."""
    existing_inputs = [path for path in inputs if path and os.path.exists(path)]  # noqa: PTH110  (never raises)
    for output in map(Path, outputs):
        try:
            if output.is_dir():
                raise OutputError(f"Cannot write {output}: it is a folder. Give a file name.")
            if not output.parent.is_dir():
                raise OutputError(f"Cannot write {output}: the folder {output.parent} does not exist.")
            if not os.access(output.parent, os.W_OK):
                raise OutputError(f"Cannot write {output}: the folder {output.parent} is read-only.")
            if output.exists() and any(output.samefile(path) for path in existing_inputs):
                raise OutputError(f"{output} is also an input. Choose another name for the output.")
        except OSError as error:
            raise OutputError(f"Cannot write {output}: {error.strerror}.") from error


class KeptElsewhereError(OutputError):
    """A finished file could not take its name, and is whole at `path`."""

    def __init__(self, wanted: Path, path: Path, cause: OSError) -> None:
        super().__init__(
            f"Cannot replace {wanted}: {cause.strerror}. It may be open in another program. "
            f"The new file is kept as {path}."
        )
        self.path = path


@contextmanager
def whole_file(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which replaces `path` only if the block succeeds.

    If the old file cannot be replaced, the new one gets a free name, and KeptElsewhereError says which.
    """
    final = Path(path)
    scratch = final.with_name(f".{final.stem[:40]}.{os.getpid()}.partial{final.suffix}")
    try:
        try:
            yield scratch
            if final.is_dir():
                raise IsADirectoryError(errno.EISDIR, "it is a folder")
        except BaseException:
            scratch.unlink(missing_ok=True)
            raise
        _put_in_place(scratch, final)
    except OSError as error:
        raise OutputError(f"Cannot write {final}: {error.strerror or error}.") from error


def free_name(path: Path) -> Path:
    """`take.json`, or the first of `take-2.json`, `take-3.json` and so on that is not there."""
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _put_in_place(scratch: Path, final: Path) -> None:
    """Windows replaces no file that is open, and a virus scanner opens each new one for a moment."""
    for pause in _REPLACE_PAUSES:
        try:
            scratch.replace(final)
            return
        except FileNotFoundError:
            raise
        except OSError as error:
            refusal = error
            time.sleep(pause)
    try:
        kept = scratch.rename(free_name(final))
    except OSError:
        kept = scratch
    raise KeptElsewhereError(final, kept, refusal) from refusal
