"""Every way in which glTF can store a mesh gives the same triangles."""

import DracoPy
import meshopt
import numpy as np
import pytest
from pytest import approx

from avatar_gaze.avatar import load_avatar
from avatar_gaze.avatar.rig.framing import vertices
from avatar_gaze.common.geometry import rotation_matrix
from avatar_gaze.errors import AvatarError
from tests.avatar.builder import SQUARE, SQUARE_FACES, Builder

NORMALS = np.array([(0.0, 0, 1)] * 4)


def triangles_of(avatar):
    """Each triangle's corners, from its least, so that order does not count but winding does."""
    (part,) = avatar.parts
    corners = vertices([part], avatar.joints.matrices(avatar.nodes.rest))[part.triangles].round(3).tolist()
    return sorted(min(triangle[k:] + triangle[:k] for k in range(3)) for triangle in corners)


def interleaved(builder, primitive):
    view = builder.view(np.hstack([NORMALS, SQUARE]).astype("<f4").tobytes(), byteStride=24)
    primitive["attributes"]["POSITION"] = builder.describe(SQUARE, bufferView=view, byteOffset=12)


def quantized(builder, primitive):
    primitive["attributes"]["POSITION"] = builder.array(SQUARE * 32767, "int16", normalized=True)


def whole_numbers_under_a_matrix(builder, primitive):
    turn = rotation_matrix(90, 0).round() * (-0.01, 0.01, -0.01)
    primitive["attributes"]["POSITION"] = builder.array((SQUARE @ np.linalg.inv(turn).T).round(), "int8")
    builder["nodes"][0]["matrix"] = [*np.pad(turn.T, (0, 1)).ravel()[:15], 1]


def sparse(builder, primitive):
    changes = {
        "count": 2,
        "indices": {"bufferView": builder.view(bytes([1, 3])), "componentType": 5121},
        "values": {"bufferView": builder.view(SQUARE[[1, 3]].astype("<f4").tobytes())},
    }
    primitive["attributes"]["POSITION"] = builder.array(SQUARE * [[1], [9], [1], [9]], sparse=changes)


def morphed_at_rest(builder, primitive):
    primitive["attributes"]["POSITION"] = builder.describe(SQUARE)
    primitive["targets"] = [{"POSITION": builder.array(2 * SQUARE)}]
    builder["meshes"][0]["weights"], builder["nodes"][0]["weights"] = [1], [0.5]


def strip(builder, primitive):
    primitive |= {"mode": 5, "indices": builder.array([[1], [2], [0], [3]], "uint8")}


def fan(_, primitive):
    primitive["mode"] = 6
    del primitive["indices"]


def without_indices_or_normals(builder, primitive):
    primitive["attributes"] = {"POSITION": builder.array(SQUARE[SQUARE_FACES.ravel()])}
    del primitive["indices"]


def eight_joints(builder, primitive):
    """The pulls of the eight cancel out only if every one is counted."""
    joints = [builder.add("nodes", translation=[pull, 0, 0]) for pull in (1, 2, 3, 4, 5, 6, 7, -28)]
    builder["nodes"][0] |= {"skin": builder.add("skins", joints=joints), "translation": [5, 5, 5]}
    for index in (0, 1):
        primitive["attributes"][f"JOINTS_{index}"] = builder.array([np.arange(4) + 4 * index] * 4, "uint8")
        primitive["attributes"][f"WEIGHTS_{index}"] = builder.array([[32] * 4] * 4, "uint8", normalized=True)


def meshopt_packed(builder, primitive):
    def view(values, mode, **fields):
        packed = meshopt.encode_gltf_buffer(values, mode)
        source = builder["bufferViews"][builder.view(packed)]
        packing = source | {"mode": mode, "count": len(values), **fields}
        return builder.add(
            "bufferViews", buffer=1, byteLength=48, extensions={"EXT_meshopt_compression": packing}
        )

    points = view(
        meshopt.encode_filter_exp(SQUARE.astype("f4"), 15), "ATTRIBUTES", byteStride=12, filter="EXPONENTIAL"
    )
    indices = view(SQUARE_FACES.ravel().astype("u2"), "TRIANGLES", byteStride=2)
    primitive["attributes"]["POSITION"] = builder.describe(SQUARE, bufferView=points)
    primitive["indices"] = builder.describe(np.zeros((6, 1)), "uint16", bufferView=indices)
    builder.document["buffers"] = [{"byteLength": len(builder.binary)}, {"byteLength": 48}]
    builder.document["extensionsRequired"] = ["EXT_meshopt_compression"]


def draco_packed(builder, primitive):
    """With a skin that moves it into place, because joints are stored as whole numbers."""
    skinning = {7: np.full((4, 4), 1, "u1"), 9: np.tile(np.array([255, 0, 0, 0], "u1"), (4, 1))}
    packed = DracoPy.encode(SQUARE - 3, SQUARE_FACES, quantization_bits=16, generic_attributes=skinning)
    position = DracoPy.decode(packed).get_attribute_by_type(0)["unique_id"]
    joints = [builder.add("nodes"), builder.add("nodes", translation=[3, 3, 3])]
    builder["nodes"][0]["skin"] = builder.add("skins", joints=joints)
    primitive["attributes"] = {
        "POSITION": builder.describe(SQUARE),
        "JOINTS_0": builder.describe(skinning[7], "uint8"),
        "WEIGHTS_0": builder.describe(skinning[9], "uint8", normalized=True),
    }
    primitive["indices"] = builder.describe(np.zeros((6, 1)), "uint16")
    packing = {
        "bufferView": builder.view(packed),
        "attributes": {"POSITION": position, "JOINTS_0": 7, "WEIGHTS_0": 9},
    }
    primitive["extensions"] = {"KHR_draco_mesh_compression": packing}
    builder.document["extensionsRequired"] = ["KHR_draco_mesh_compression"]


FORMS = [
    interleaved,
    quantized,
    whole_numbers_under_a_matrix,
    sparse,
    morphed_at_rest,
    strip,
    fan,
    without_indices_or_normals,
    eight_joints,
    meshopt_packed,
    draco_packed,
]


def square_stored(form=None):
    builder = Builder()
    primitive = builder.square()
    if form:
        form(builder, primitive)
    return builder


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_plain_files_triangles(load, form):
    assert triangles_of(load(square_stored(form))) == triangles_of(load(square_stored()))


def test_text_gltf_reads_embedded_and_neighbouring_buffers(tmp_path, load):
    builder = square_stored()
    (tmp_path / "my data").mkdir()
    (tmp_path / "my data" / "é.bin").write_bytes(builder.binary)
    beside = builder.save_text(tmp_path / "beside.GLTF", "my%20data/%C3%A9.bin")
    embedded = builder.save_text(tmp_path / "embedded.gltf")
    embedded.write_text(embedded.read_text(), "utf-8-sig")
    assert (
        triangles_of(load_avatar(beside))
        == triangles_of(load_avatar(embedded))
        == triangles_of(load(builder))
    )


def test_missing_normals_are_those_of_the_faces(load):
    assert load(square_stored(without_indices_or_normals)).parts[0].normals == approx(
        np.array([(0, 0, 1)] * 6)
    )


def test_only_what_the_default_scene_shows_is_drawn(load):
    builder = Builder()
    builder.square()
    builder.square()
    builder.square(extensions={"KHR_node_visibility": {"visible": False}})
    builder.document |= {"scenes": [{"nodes": [0]}, {"nodes": [1, 2]}], "scene": 1}
    assert [part.node for part in load(builder).parts] == [1]


def test_lines_are_left_out_with_a_warning(load, caplog):
    builder = Builder()
    builder.square()
    builder.square()["mode"] = 1
    assert len(load(builder).parts) == 1
    assert "lines are not drawn" in caplog.text


def test_a_required_extension_that_we_cannot_read_is_named(load):
    builder = square_stored()
    builder.document["extensionsRequired"] = ["KHR_gaussian_splatting"]
    with pytest.raises(AvatarError, match="KHR_gaussian_splatting"):
        load(builder)


def test_a_texture_that_we_cannot_read_is_left_out_with_a_warning(load, caplog):
    builder = Builder()
    texture = builder.add("textures", extensions={"KHR_texture_basisu": {"source": 0}})
    builder.square({"pbrMetallicRoughness": {"baseColorTexture": {"index": texture}}})
    assert not load(builder).materials[0].maps
    assert "KTX2" in caplog.text
