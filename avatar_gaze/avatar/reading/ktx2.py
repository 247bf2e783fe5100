"""KTX2 images in the Basis Universal codecs, ETC1S and UASTC."""

import struct
from importlib.util import find_spec

import numpy as np
from PIL import Image

from avatar_gaze.avatar.reading.entries import damaged
from avatar_gaze.avatar.reading.limits import MAX_IMAGE_PIXELS, check_limit
from avatar_gaze.errors import AvatarError

KTX2_MAGIC = b"\xabKTX 20\xbb\r\n\x1a\n"
BASISU = "KHR_texture_basisu"
LACK = "the KTX2 decoder opengl-basisu, which is not installed (Linux and Windows on Arm have none)"

_HEADER = struct.Struct("<20xII68xQ")  # width, height, and the largest level's bytes when unpacked


def can_decode_ktx2() -> bool:
    return find_spec("opengl_basisu") is not None


def ktx2_size(content: bytes, place: str) -> tuple[int, int]:
    """Only the header is read, and held against the limit."""
    if len(content) < _HEADER.size:
        raise damaged(f"{place} is cut off")
    width, height, unpacked = _HEADER.unpack_from(content)
    check_limit(width * height, MAX_IMAGE_PIXELS, f"pixels in {place}")
    if unpacked > 6 * (width + 3) * (height + 3):  # a byte a pixel in whole blocks, and at most a cube
        raise damaged(f"{place} claims more data than its pixels can hold")
    return width, height


def decode_ktx2(content: bytes, place: str) -> Image.Image:
    if not can_decode_ktx2():
        raise AvatarError(f"{place} needs {LACK}. Export the avatar with PNG textures.")
    import opengl_basisu

    try:
        return Image.fromarray(np.asarray(opengl_basisu.open(content).transcode("rgba8").data))
    except ValueError as error:
        raise damaged(f"{place} is no whole KTX2 image in ETC1S or UASTC") from error
