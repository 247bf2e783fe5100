"""The sizes that a Draco stream claims in its header, and that its decoder allocates unchecked."""

import io

from avatar_gaze.avatar.reading.limits import MAX_NODE_DEPTH

_MESH, _EDGEBREAKER, _HAS_METADATA = 1, 1, 0x8000


def claimed_sizes(data: memoryview) -> tuple[int, int]:
    """Vertices and triangles. Raises ValueError where the stream is no Draco mesh of version 2."""
    stream = _Stream(data)
    magic, (major, minor, kind, method), flags = stream.take(5), stream.take(4), stream.fixed(2)
    if magic != b"DRACO" or major != 2 or kind != _MESH:
        raise ValueError("no Draco mesh")
    if flags & _HAS_METADATA:
        for _ in range(stream.varint()):
            stream.varint()  # the attribute that it describes
            stream.skip_metadata()
        stream.skip_metadata()
    if method == _EDGEBREAKER:
        stream.take(1)  # the kind of traversal
        if minor < 2:
            stream.varint()  # a count that later versions dropped
        return stream.varint(), stream.varint()
    triangles, vertices = (stream.fixed(4) if minor < 2 else stream.varint() for _ in range(2))
    return vertices, triangles


class _Stream(io.BytesIO):
    def take(self, size: int) -> bytes:
        if len(content := self.read(size)) < size:
            raise ValueError("cut off")
        return content

    def fixed(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def varint(self) -> int:
        value = 0
        for shift in range(0, 35, 7):
            byte = self.fixed(1)
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
        raise ValueError("a number without an end")

    def skip_metadata(self, depth: int = 0) -> None:
        if depth > MAX_NODE_DEPTH:
            raise ValueError("metadata without an end")
        for _ in range(self.varint()):
            self.take(self.fixed(1))  # a key
            self.take(self.varint())  # its value
        for _ in range(self.varint()):
            self.take(self.fixed(1))
            self.skip_metadata(depth + 1)
