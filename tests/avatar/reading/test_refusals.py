"""Bad files, limits, and the fence around an avatar's folder."""

import os
import socket
import struct
import tracemalloc
import zlib
from contextlib import suppress

import numpy as np
import pytest

from avatar_gaze.avatar import load_avatar
from avatar_gaze.avatar.reading import limits
from avatar_gaze.errors import AvatarError
from tests.avatar.builder import SQUARE, Builder, unlit
from tests.avatar.dolls import doll


def square():
    builder = Builder()
    builder.square()
    return builder


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.glb", b"", "is empty"),
        ("a.glb", doll().to_glb()[:-40], "cut off after"),
        ("a.vrm", b"glTF\2\0", "cut off after"),
        ("a.glb", b"<html>404</html>", "neither a GLB nor valid glTF"),
        ("a.glb", b"glTF\1\0\0\0" + bytes(20), "version 1"),
        ("a.gltf", b'{"asset": {"version": "3.0"}}', "version 3.0"),
        ("a.gltf", b'{"asset": {"version": "2.0"}}', "no triangles"),
        ("a.gltf", b"[" * 100_000, "valid glTF"),
        ("a.fbx", b"Kaydara FBX Binary", "Blender can convert"),
        ("a.obj", b"Dear diary", "no triangles"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_gets_a_message_with_its_name_and_the_cause(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(AvatarError, match=f"{name}: .*{message}"):
        load_avatar(tmp_path / name)


def test_a_missing_file_and_a_folder_are_told_apart(tmp_path):
    with pytest.raises(AvatarError, match="does not exist"):
        load_avatar(tmp_path / "nobody.vrm")
    with pytest.raises(AvatarError, match="not an ordinary file"):
        load_avatar(tmp_path)


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        ("nodes", {"children": [0]}, "cycle"),
        ("nodes", {"mesh": -1}, r"nodes\[0\].mesh is -1"),
        ("nodes", {"scale": [0, 0, 0]}, "no size"),
        ("nodes", {"translation": [0, float("nan"), 0]}, "finite numbers"),
        ("accessors", {"count": 2}, "uses vertex 3 of 2"),
        ("accessors", {"byteOffset": 4}, "does not fit"),
        ("bufferViews", {"byteLength": 10**6}, "ends at byte"),
    ],
)
def test_an_invalid_document_is_refused_by_place(load, kind, change, message):
    builder = square()
    builder[kind][0] |= change
    with pytest.raises(AvatarError, match=message):
        load(builder)


def test_a_position_that_is_not_a_number_is_refused(load):
    builder = Builder()
    builder.square()["attributes"]["POSITION"] = builder.array(SQUARE * np.nan)
    with pytest.raises(AvatarError, match="not a number"):
        load(builder)


def many_vertices(builder):
    builder["accessors"][0] |= {"count": 2**31, "bufferView": None}


def many_triangles(builder):
    builder["accessors"][-1] |= {"count": 2**31, "bufferView": None}


def deep_nodes(builder):
    for child in range(limits.MAX_NODE_DEPTH):
        builder.add("nodes", children=[child])


def many_nodes(builder):
    builder["nodes"].extend([{}] * limits.MAX_NODES)


def many_copies(builder):
    builder["nodes"].extend([{"mesh": 0}] * limits.MAX_PARTS)


def swelling_meshopt(builder):
    packing = {"buffer": 0, "byteLength": 8, "count": 2**30, "byteStride": 256, "mode": "ATTRIBUTES"}
    builder["bufferViews"][0]["extensions"] = {"EXT_meshopt_compression": packing}


def huge_texture(builder, side=12_000):
    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 6, 0, 0, 0)
    png = b"\x89PNG\r\n\x1a\n\0\0\0\r" + header + struct.pack(">I", zlib.crc32(header)) + b"\0\0\0\0IDAT"
    texture = builder.add("textures", source=builder.add("images", bufferView=builder.view(png)))
    builder.square(unlit(texture={"index": texture}))


def absurd_texture(builder):
    huge_texture(builder, side=2**20)


@pytest.mark.parametrize(
    "excess",
    [
        many_vertices,
        many_triangles,
        deep_nodes,
        many_nodes,
        many_copies,
        swelling_meshopt,
        huge_texture,
        absurd_texture,
    ],
)
def test_past_a_limit_it_is_refused_before_memory_is_spent(load, excess):
    builder = square()
    excess(builder)
    tracemalloc.start()
    try:
        with pytest.raises(AvatarError, match="past the limit of"):
            load(builder)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


def test_an_oversized_file_is_refused_unread(tmp_path):
    path = square().save(tmp_path / "huge.glb")
    os.truncate(path, limits.MAX_FILE_BYTES + 1)
    with pytest.raises(AvatarError, match="past the limit of"):
        load_avatar(path)


def test_the_deepest_allowed_tree_loads_and_can_turn_whole(load):
    builder = square()
    deep_nodes(builder)
    builder["nodes"].pop()
    assert load(builder).turns_whole


@pytest.mark.parametrize(
    "uri", ["../data.bin", "..%2Fdata.bin", "..\\data.bin", "{path}", "file://{path}", "link.bin"]
)
def test_a_file_outside_the_avatars_folder_is_not_read(tmp_path, uri):
    builder, outside, folder = square(), tmp_path / "data.bin", tmp_path / "avatar"
    outside.write_bytes(builder.binary)
    folder.mkdir()
    if uri == "link.bin":
        with suppress(OSError):
            (folder / uri).symlink_to(outside)
        if not (folder / uri).is_symlink():
            pytest.skip("no symbolic links: Wine makes none, and Windows wants a privilege")
    with pytest.raises(AvatarError, match="outside its own folder"):
        load_avatar(builder.save_text(folder / "a.gltf", uri.format(path=outside)))


def test_a_url_is_not_fetched(load):
    with socket.create_server(("127.0.0.1", 0)) as server:
        builder = Builder()
        image = builder.add("images", uri=f"http://127.0.0.1:{server.getsockname()[1]}/skin.png")
        builder.square(unlit(texture={"index": builder.add("textures", source=image)}))
        with pytest.raises(AvatarError, match="outside its own folder"):
            load(builder)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
