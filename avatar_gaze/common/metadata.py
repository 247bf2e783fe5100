"""What a picture file says about itself. Only the orientation matters, and the rest must not stop a read.

Pillow refuses a sound picture whose text or colour profile is large, or whose EXIF holds an odd value.
"""

import struct
import warnings
import zlib
from collections.abc import Callable
from contextlib import suppress

from PIL import ExifTags, Image

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
JPEG_SIGNATURE = b"\xff\xd8\xff"

_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_PNG_TEXT = (b"tEXt", b"zTXt", b"iTXt")
_PNG_UNUSED = (b"iCCP", b"pHYs", b"gAMA", b"cHRM", b"sRGB")
_TEXTS_WITH_ORIENTATION = (b"Raw profile type exif", b"XML:com.adobe.xmp")
_LONGEST_TEXT = 1_000_000  # unpacked bytes, just under Pillow's own limit
_APP1, _APP2, _APP13, _START_OF_SCAN = 0xE1, 0xE2, 0xED, 0xDA  # EXIF, colour profile, Photoshop's notes


def upright(image: Image.Image) -> Image.Image:
    """Turned as its EXIF says, where that can be read."""
    image.load()
    turn = _UPRIGHT.get(_orientation(image.getexif))
    return image if turn is None else image.transpose(turn)


def without_metadata(content: bytes) -> bytes:
    """A PNG or JPEG with its pixels and orientation, less what trips Pillow. Any other file as it is."""
    if content.startswith(PNG_SIGNATURE):
        return _plain_png(content)
    return _plain_jpeg(content) if content.startswith(JPEG_SIGNATURE) else content


def _orientation(read_exif: Callable[[], Image.Exif]) -> int:
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        orientation = int(read_exif()[ExifTags.Base.Orientation])
        if orientation in _UPRIGHT:
            return orientation
    return 1


def _plain_png(content: bytes) -> bytes:
    view, start = memoryview(content), len(PNG_SIGNATURE)
    kept = [view[:start]]
    while start + 8 <= len(content):
        length, kind = struct.unpack_from(">I4s", content, start)
        chunk = view[start : start + length + 12]
        if _may_hold_orientation(bytes(chunk[8:-4]), kind) if kind in _PNG_TEXT else kind not in _PNG_UNUSED:
            kept.append(chunk)
        start += len(chunk)
    return b"".join(kept)


def _may_hold_orientation(text_chunk: bytes, kind: bytes) -> bool:
    keyword, _, text = text_chunk.partition(b"\0")
    if keyword not in _TEXTS_WITH_ORIENTATION:
        return False
    if kind == b"zTXt":
        packed = text[1:]
    elif kind == b"iTXt" and text.startswith(b"\1"):
        packed = text[2:].split(b"\0", 2)[-1]  # after the language and the translated keyword
    else:
        return True
    try:
        return len(zlib.decompressobj().decompress(packed, _LONGEST_TEXT)) < _LONGEST_TEXT
    except zlib.error:
        return False


def _plain_jpeg(content: bytes) -> bytes:
    kept, start = [content[:2]], 2
    while start + 4 <= len(content):
        mark, kind, length = struct.unpack_from(">BBH", content, start)
        if mark != 0xFF or kind in (0xFF, _START_OF_SCAN):
            break
        segment = content[start : start + length + 2]
        if kind == _APP1 and segment.startswith(b"Exif\0\0", 4):
            kept.append(_orientation_alone(segment[4:]))
        elif kind not in (_APP2, _APP13):
            kept.append(segment)
        start += len(segment)
    return b"".join([*kept, memoryview(content)[start:]])


def _orientation_alone(block: bytes) -> bytes:
    """A JPEG segment with nothing else of this EXIF block."""

    def read() -> Image.Exif:
        whole = Image.Exif()
        whole.load(block)
        return whole

    if (orientation := _orientation(read)) == 1:
        return b""
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    return struct.pack(">BBH", 0xFF, _APP1, len(exif.tobytes()) + 2) + exif.tobytes()
