"""Small glTF files, made in code."""

import base64
import io
import json
import struct

import numpy as np
from PIL import Image

COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "uint32": 5125, "float32": 5126}
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}

SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], float)
SQUARE_FACES = np.array([(0, 1, 2), (0, 2, 3)])
SQUARE_UVS = np.array([(0, 1), (1, 1), (1, 0), (0, 0)], float)


class Builder:
    def __init__(self):
        self.document = {"asset": {"version": "2.0"}}
        self.binary = bytearray()

    def __getitem__(self, key):
        return self.document[key]

    def add(self, kind, **entry):
        self.document.setdefault(kind, []).append(entry)
        return len(self.document[kind]) - 1

    def view(self, content, **fields):
        index = self.add(
            "bufferViews", buffer=0, byteOffset=len(self.binary), byteLength=len(content), **fields
        )
        self.binary += content + bytes(-len(content) % 4)
        return index

    def describe(self, values, dtype="float32", **fields):
        """An accessor with no data of its own."""
        width = TYPES[np.shape(values)[1]]
        return self.add("accessors", componentType=COMPONENTS[dtype], type=width, count=len(values), **fields)

    def array(self, values, dtype="float32", **fields):
        return self.describe(
            values, dtype, bufferView=self.view(np.asarray(values, dtype).tobytes()), **fields
        )

    def primitive(self, points, faces, **attributes):
        arrays = {name: self.array(values) for name, values in {"POSITION": points, **attributes}.items()}
        return {"attributes": arrays, "indices": self.array(np.reshape(faces, (-1, 1)), "uint16")}

    def texture(self, pixels, kind="png", **sampler):
        source = self.add("images", bufferView=self.view(encoded(pixels, kind)), mimeType=f"image/{kind}")
        return {"index": self.add("textures", source=source, sampler=self.add("samplers", **sampler))}

    def square(self, material=None, z=0.0, **node):
        """A square that faces +Z, as a node of its own."""
        normals = [(0, 0, 1)] * 4
        primitive = self.primitive(
            np.add(SQUARE, (0, 0, z)), SQUARE_FACES, NORMAL=normals, TEXCOORD_0=SQUARE_UVS
        )
        if material is not None:
            primitive["material"] = self.add("materials", **material)
        self.add("nodes", mesh=self.add("meshes", primitives=[primitive]), **node)
        return primitive

    def to_glb(self):
        return glb({"buffers": [{"byteLength": len(self.binary)}], **self.document}, self.binary)

    def save(self, path):
        path.write_bytes(self.to_glb())
        return path

    def save_text(self, path, uri=None):
        """As .gltf, with its buffer at `uri`, or else embedded."""
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.binary).decode()
        path.write_text(
            json.dumps(self.document | {"buffers": [{"uri": uri, "byteLength": len(self.binary)}]})
        )
        return path


def glb(document, binary):
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN") + binary
    return struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body


def encoded(pixels, kind="png"):
    content = io.BytesIO()
    Image.fromarray(np.asarray(pixels, np.uint8)).save(content, kind, lossless=True, quality=100)
    return content.getvalue()


def unlit(colour=(1, 1, 1, 1), texture=None, **fields):
    pbr = {"baseColorFactor": list(colour)} | ({"baseColorTexture": texture} if texture else {})
    return {"pbrMetallicRoughness": pbr, "extensions": {"KHR_materials_unlit": {}}, **fields}
