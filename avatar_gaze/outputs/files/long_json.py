"""Reading a JSON file that is nearly all a few flat lists, without holding those in memory."""

import codecs
import io
import json
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import orjson

from avatar_gaze.common import files
from avatar_gaze.common.files import PathLike
from avatar_gaze.errors import InputError

_CHUNK = 2**17  # bytes; a list that fills one is long
_MARK = uuid.uuid4().hex  # a key that no file has


@dataclass(frozen=True)
class LongList:
    """A list of numbers or words that is still in its file, from one byte up to another."""

    path: PathLike
    file: BinaryIO
    start: int
    stop: int

    def pieces(self) -> Iterator[list[Any]]:
        self.file.seek(self.start)
        rest = b""
        for position in range(self.start, self.stop, _CHUNK):
            text = rest + self.file.read(min(_CHUNK, self.stop - position))
            if position + _CHUNK < self.stop:
                text, _, rest = text.rpartition(b",")
            try:
                yield orjson.loads(b"[%b]" % (text or b","))  # nothing after a comma is a fault too
            except orjson.JSONDecodeError as error:
                raise InputError(
                    f"{self.path} is not valid JSON: {error.msg}, near byte {position + error.pos:,}."
                ) from error


@contextmanager
def opened(path: PathLike) -> Iterator[Any]:
    """The file's value, in which a LongList stands for each long list until the block ends."""
    try:
        with Path(path).open("rb") as raw, _as_utf8(path, raw) as file:
            text = files.decoded(path, _outline(path, file))

            def with_lists(entries: dict[str, Any]) -> Any:
                return LongList(path, file, *entries[_MARK]) if _MARK in entries else entries

            try:
                document = json.loads(text, object_hook=with_lists)
            except (ValueError, RecursionError) as error:
                raise InputError(f"{path} is not valid JSON: {error}.") from error
            del text
            yield document
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error


def _as_utf8(path: PathLike, file: io.BufferedReader) -> BinaryIO:
    start = file.peek(4)[:4]
    is_wide = b"\0" in start or start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return io.BytesIO(files.read_text(path).encode()) if is_wide else file


def _outline(path: PathLike, file: BinaryIO) -> bytes:
    """The text, with each long list's place in the file where its values were."""
    outline = bytearray()
    opening = None  # where the outline's last bracket is, if that opens a list
    position = 0
    while chunk := file.read(_CHUNK):
        if opening is not None and len(chunk) == _CHUNK and not any(mark in chunk for mark in b"[]{}"):
            start, lines = position - (len(outline) - opening) + 1, outline.count(b"\n", opening)
            while chunk and b"]" not in chunk:
                position, lines = position + len(chunk), lines + chunk.count(b"\n")
                chunk = file.read(_CHUNK)
            if not chunk:
                raise InputError(f"{path} is not valid JSON: it is cut off in the middle of a list.")
            end = chunk.index(b"]")
            lines += chunk.count(b"\n", 0, end)  # kept, so that an error further on names the right line
            outline[opening:] = json.dumps({_MARK: [start, position + end]}).encode() + b"\n" * lines
            opening, position, chunk = None, position + end + 1, chunk[end + 1 :]
        if (last := max(map(chunk.rfind, b"[]{}"))) >= 0:
            opening = len(outline) + last if chunk[last] == ord("[") else None
        outline += chunk
        position += len(chunk)
        files.check_text_size(path, len(outline))
    return bytes(outline)
