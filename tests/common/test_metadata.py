"""Pictures whose metadata is odd or large, read as sources read them."""

import struct
import zlib

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

from avatar_gaze.sources import open_source
from avatar_gaze.sources.images import read_image
from tests.sources.scene import disc_in, picture, place

pytestmark = pytest.mark.filterwarnings("error")

RGB = picture(0)
LARGE = "x" * 3_000_000


def exif(kind, count, value):
    """Turned a quarter, with one more tag: the resolution, as a TIFF type, a count and its bytes."""
    entries = [(0x112, 3, 1, b"\6"), (0x11A, kind, count, value[:4] if len(value) <= 4 else b"\x32")]
    entries.append((0x128, 3, 1, b"\3"))
    table = b"".join(struct.pack("<HHI4s", *entry) for entry in entries)
    return b"Exif\0\0II*\0" + struct.pack("<IH", 8, len(entries)) + table + bytes(4) + value


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".webp"])
@pytest.mark.parametrize(
    ("block", "is_turned"),
    [
        (exif(10, 1, struct.pack("<ii", -72, 1)), True),
        (exif(5, 1, bytes(8)), True),
        (exif(2, 7, b"72 dpi\0"), True),
        (exif(2, 2, b"7\0"), True),
        (exif(7, 1, b"7"), True),
        (exif(5, 900, bytes(8)), True),
        (b"Exif\0\0" + bytes(40), False),
        (b"Exif\0\0MM\0*\xff\xff\xff\xff", False),
        (b"Exif\0\0II", False),
    ],
    ids=["negative", "0/0", "text", "one letter", "one byte", "cut off", "zeros", "far table", "stub"],
)
def test_odd_exif_keeps_no_picture_from_being_read_upright(tmp_path, suffix, block, is_turned):
    path = tmp_path / f"photo{suffix}"
    Image.fromarray(np.rot90(RGB) if is_turned else RGB).save(path, exif=block)
    assert disc_in(next(open_source(path).frames()).pixels) == pytest.approx(place(0), abs=0.01)


def texts(**entries):
    info = PngImagePlugin.PngInfo()
    for key, text in entries.items():
        (info.add_itxt if key.startswith("XML") else info.add_text)(key, text, zip=True)
    return {"pnginfo": info}


@pytest.mark.parametrize(
    "metadata",
    [texts(workflow=LARGE), texts(**{"XML:com.adobe.xmp": LARGE}), {"icc_profile": LARGE.encode()}],
    ids=["text", "XMP", "profile"],
)
def test_large_metadata_is_passed_over_in_a_still_an_animation_and_a_folder(tmp_path, metadata):
    first, second = Image.fromarray(RGB), Image.fromarray(picture(1))
    first.save(tmp_path / "1.png", **metadata)
    second.save(tmp_path / "2.png", save_all=True, append_images=[first], **metadata)
    assert np.array_equal(read_image(tmp_path / "1.png"), RGB)
    for name in (tmp_path, tmp_path / "2.png"):
        assert len(list(open_source(name).frames())) == 2


def test_large_text_after_the_pixels_is_passed_over(tmp_path):
    Image.fromarray(RGB).save(path := tmp_path / "late.png")
    png, chunk = path.read_bytes(), b"zTXtnotes\0\0" + zlib.compress(LARGE.encode())
    framed = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    path.write_bytes(png[:-12] + framed + png[-12:])
    assert np.array_equal(read_image(path), RGB)


def test_an_orientation_in_xmp_still_counts(tmp_path):
    metadata = texts(**{"XML:com.adobe.xmp": '<x tiff:Orientation="6"/>'})
    Image.fromarray(np.rot90(RGB)).save(tmp_path / "turned.png", **metadata)
    assert np.array_equal(read_image(tmp_path / "turned.png"), RGB)


@pytest.mark.parametrize("suffix", [".tif", ".avif"])
def test_a_format_that_pillow_turns_itself_is_turned_once(tmp_path, suffix):
    tags = Image.Exif()
    tags[0x112] = 6
    Image.fromarray(np.rot90(RGB)).save(path := tmp_path / f"photo{suffix}", exif=tags)
    assert disc_in(read_image(path)) == pytest.approx(place(0), abs=0.01)
