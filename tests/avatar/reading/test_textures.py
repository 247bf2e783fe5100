import io
import struct

import numpy as np
import pytest
from PIL import Image, PngImagePlugin
from pytest import approx

from avatar_gaze.avatar.reading import ktx2
from avatar_gaze.errors import AvatarError
from tests.avatar.builder import Builder, unlit

ORANGE = (250, 120, 10, 255)


def textured(content, is_ktx2=False):
    builder = Builder()
    source = {"source": builder.add("images", bufferView=builder.view(content))}
    texture = builder.add("textures", **({"extensions": {ktx2.BASISU: source}} if is_ktx2 else source))
    builder.square(unlit(texture={"index": texture}))
    builder.document["extensionsRequired"] = [ktx2.BASISU] * is_ktx2
    return builder


def uastc(side=4):
    """One block of one colour: UASTC's mode 8."""
    block = (0x17 | int.from_bytes(bytes(ORANGE), "little") << 5).to_bytes(16, "little")
    description = struct.pack("<IIHH4B4B8B", 44, 0, 2, 40, 166, 1, 2, 0, 3, 3, 0, 0, 16, *[0] * 7)
    description += struct.pack("<HBB4xII", 0, 127, 0, 0, 2**32 - 1)
    header = struct.pack("<9I4I2Q3Q", 0, 1, side, side, 0, 0, 1, 1, 0, 104, 44, 0, 0, 0, 0, 160, 16, 16)
    return (ktx2.KTX2_MAGIC + header + description).ljust(160, b"\0") + block


@pytest.mark.skipif(not ktx2.can_decode_ktx2(), reason="the decoder has no build for this system")
def test_a_ktx2_texture_is_decoded_and_a_bad_one_refused(load):
    assert load(textured(uastc(), is_ktx2=True)).images[0] == approx(np.tile(ORANGE, (4, 4, 1)))
    for content, message in ((uastc()[:-8], "no whole KTX2"), (uastc(side=2**15), "past the limit")):
        with pytest.raises(AvatarError, match=message):
            load(textured(content, is_ktx2=True))


def test_without_the_ktx2_decoder_the_message_names_it(load, monkeypatch):
    monkeypatch.setattr(ktx2, "find_spec", lambda _: None)
    with pytest.raises(AvatarError, match="opengl-basisu, which is not installed"):
        load(textured(uastc(), is_ktx2=True))


@pytest.mark.parametrize("kind", ["text", "profile"])
def test_a_texture_is_read_however_large_its_metadata(load, kind):
    content, text = io.BytesIO(), PngImagePlugin.PngInfo()
    text.add_itxt("History", "x" * 3_000_000, zip=True)
    metadata = {"pnginfo": text} if kind == "text" else {"icc_profile": bytes(3_000_000)}
    Image.new("RGBA", (1, 1), ORANGE).save(content, "PNG", **metadata)
    assert tuple(load(textured(content.getvalue())).images[0][0, 0]) == ORANGE
