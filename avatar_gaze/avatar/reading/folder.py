"""The only way to an avatar's files: those in its own folder, and never the network."""

import base64
import re
from pathlib import Path
from urllib.parse import unquote

from avatar_gaze.avatar.reading.entries import damaged, printable
from avatar_gaze.avatar.reading.limits import MAX_FILE_BYTES, Allowance
from avatar_gaze.errors import AvatarError

_SCHEME_OR_ROOT = re.compile(r"[a-z][a-z0-9+.-]*:|/", re.IGNORECASE)


class Folder:
    def __init__(self, avatar: Path) -> None:
        self._size = Allowance(MAX_FILE_BYTES, "bytes")
        self._named: dict[Path, bytes] = {}
        self.main = self._read(avatar, "it")
        self._root = avatar.parent.resolve()

    def read_uri(self, uri: str) -> bytes:
        if uri[:5].lower() != "data:":
            return self.read(unquote(uri))
        try:
            return base64.b64decode(uri.partition(";base64,")[2])
        except ValueError as error:
            raise damaged("embedded data is not valid base64") from error

    def read(self, name: str) -> bytes:
        path = self._inside(name)
        if path not in self._named:
            self._named[path] = self._read(path, f"its file '{printable(name)}'")
        return self._named[path]

    def _inside(self, name: str) -> Path:
        relative = name.replace("\\", "/")
        # Judged as text first: on Windows, merely resolving //host/share goes to the network.
        if not _SCHEME_OR_ROOT.match(relative):
            try:
                path = (self._root / relative).resolve()
            except (OSError, ValueError, RuntimeError) as error:
                raise damaged(f"'{printable(name)}' is no usable file name") from error
            if path.is_relative_to(self._root):
                return path
        raise AvatarError(
            f"it refers to '{printable(name)}', which is outside its own folder. "
            "Put every file beside the avatar, or export it as one .glb."
        )

    def _read(self, path: Path, subject: str) -> bytes:
        try:
            size = path.stat().st_size
            if not path.is_file():  # a pipe or a device would never end
                raise AvatarError(f"{subject} is not an ordinary file. Name the file itself.")
            self._size.spend(size)
            return path.read_bytes()
        except FileNotFoundError as error:
            raise AvatarError(f"{subject} does not exist. Check the name and the folder.") from error
        except (OSError, ValueError) as error:
            raise AvatarError(f"{subject} cannot be read: {getattr(error, 'strerror', error)}.") from error
