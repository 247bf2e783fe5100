import struct
import zlib

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import ExifTags, Image

from avatar_gaze.errors import AvatarGazeError, InputError, SourceError
from avatar_gaze.sources import open_source
from avatar_gaze.sources.images import read_image
from tests.sources.scene import picture

RGB = picture(0)
GREY = RGB[..., 1]
GREY_AS_RGB = np.dstack([GREY] * 3)


@pytest.mark.parametrize(
    ("name", "image", "expected", "tolerance"),
    [
        ("grey.png", Image.fromarray(GREY), GREY_AS_RGB, 0),
        ("grey with alpha.png", Image.fromarray(GREY).convert("LA"), GREY_AS_RGB, 0),
        ("1-bit.png", Image.fromarray(GREY > 99), 255 * (GREY_AS_RGB > 99), 0),
        ("16-bit.png", Image.fromarray(GREY.astype(np.uint16) * 257), GREY_AS_RGB, 0),
        ("16-bit.tif", Image.fromarray(GREY.astype(">u2") * np.array(257, ">u2")), GREY_AS_RGB, 0),
        ("16-bit.pgm", Image.fromarray(GREY.astype(np.uint16) * 257), GREY_AS_RGB, 0),
        ("float.tif", Image.fromarray(GREY.astype(np.float32) / 255), GREY_AS_RGB, 0),
        ("alpha.png", Image.fromarray(RGB).convert("RGBA"), RGB, 0),
        ("palette.png", Image.fromarray(RGB).quantize(), RGB, 0),
        ("one frame.gif", Image.fromarray(RGB).quantize(), RGB, 0),
        ("cmyk.tif", Image.fromarray(RGB).convert("CMYK"), RGB, 0),
        ("cmyk.JPG", Image.fromarray(RGB).convert("CMYK"), RGB, 4),
        ("фото.bmp", Image.fromarray(RGB), RGB, 0),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_every_form_gives_its_plain_rgb(tmp_path, name, image, expected, tolerance):
    image.save(tmp_path / name, **({"quality": 100} if tolerance else {}))
    pixels = read_image(tmp_path / name)
    assert pixels.dtype == np.uint8
    np.testing.assert_allclose(pixels.astype(int), expected, atol=tolerance)
    assert open_source(tmp_path / name).kind == "image"


def test_16_bit_colour_gives_its_plain_rgb(tmp_path):
    cv2.imwrite(str(tmp_path / "deep.png"), RGB[..., ::-1].astype(np.uint16) * 257)
    assert np.array_equal(read_image(tmp_path / "deep.png"), RGB)


@pytest.mark.parametrize(
    ("orientation", "stored"),
    [(2, RGB[:, ::-1]), (3, RGB[::-1, ::-1]), (6, np.rot90(RGB)), (8, np.rot90(RGB, -1))],
)
def test_an_exif_tag_turns_the_picture_upright(tmp_path, orientation, stored):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    Image.fromarray(stored).save(tmp_path / "phone.jpg", exif=exif, quality=100, subsampling=0)
    np.testing.assert_allclose(read_image(tmp_path / "phone.jpg").astype(int), RGB, atol=5)


def test_what_transparency_hides_is_not_seen(tmp_path):
    Image.fromarray(np.dstack([RGB, np.zeros_like(GREY)])).save(tmp_path / "hidden.png")
    assert np.all(read_image(tmp_path / "hidden.png") == 128)


@pytest.mark.parametrize(("width", "height"), [(9500, 9500), (12_000, 12_000), (60_000, 60_000), (40_000, 1)])
@pytest.mark.filterwarnings("error")
def test_a_picture_past_the_limit_is_refused_from_its_header(tmp_path, width, height):
    path = tmp_path / "huge.png"
    Image.new("L", (1, 1)).save(path)
    png = path.read_bytes()
    header = b"IHDR" + struct.pack(">II", width, height) + png[24:29]
    path.write_bytes(png[:12] + header + struct.pack(">I", zlib.crc32(header)) + png[33:])
    with pytest.raises(InputError, match=r"huge\.png.*too large.*80 megapixels"):
        read_image(path)


def test_the_1999_papers_largest_picture_is_within_the_limit(tmp_path):
    Image.new("L", (6144, 4096)).save(tmp_path / "large.jpg")
    assert read_image(tmp_path / "large.jpg").shape == (4096, 6144, 3)


def test_a_missing_picture_is_refused_by_name(tmp_path):
    with pytest.raises(SourceError, match=r"gone\.png: No such file"):
        read_image(tmp_path / "gone.png")


@given(
    st.sampled_from(["png", "jpg", "gif", "bmp", "webp"]),
    st.integers(0, 400),
    st.binary(max_size=8),
    st.booleans(),
)
def test_damage_gives_a_picture_or_our_own_error(tmp_path, suffix, where, junk, cut_off):
    path = tmp_path / f"damaged.{suffix}"
    Image.fromarray(RGB).save(path)
    whole = path.read_bytes()
    path.write_bytes(whole[:where] + junk + (b"" if cut_off else whole[where + len(junk) :]))
    try:
        assert read_image(path).shape[2] == 3
    except AvatarGazeError as error:
        assert path.name in str(error)
