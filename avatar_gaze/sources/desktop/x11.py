"""X11. The Composite extension gives a window a picture of its own, which nothing covers."""

import mmap
import os
import struct
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from avatar_gaze.common.limits import check_picture_size
from avatar_gaze.errors import SourceError
from avatar_gaze.sources.desktop.base import Desktop, Layer, Point, Rect, Shot, Window, WindowGone, printable
from avatar_gaze.sources.desktop.xcb import Connection, Refused

# Opcodes and values, from the X11 protocol and those of its extensions Composite and MIT-SHM.
_GET_ATTRIBUTES, _GET_GEOMETRY, _QUERY_TREE, _GET_PROPERTY = 3, 14, 15, 20
_QUERY_POINTER, _FREE_PIXMAP, _GET_IMAGE = 38, 54, 73
_QUERY_VERSION, _REDIRECT_WINDOW, _NAME_WINDOW_PIXMAP = 0, 1, 6
_SHM_DETACH, _SHM_GET_IMAGE, _SHM_ATTACH_FD = 2, 4, 6
_VIEWABLE, _Z_PIXMAP, _ALL_PLANES = 2, 2, 0xFFFFFFFF

_LONGEST_PROPERTY = 4096  # words
_SMALLEST_SIDE = 16  # pixels; window managers and toolkits keep tiny titled windows for their own use
_PIXMAP_LIFETIME = 0.4  # seconds; a window gets a new pixmap whenever it is resized or shown
_REPAINT = 0.1  # seconds for a program to draw what was covered


class X11Desktop(Desktop):
    def __init__(self) -> None:
        self._x = Connection()
        self._composite = self._x.extension("Composite")
        # Memory cannot be shared with a display on another computer.
        self._shm = self._x.extension("MIT-SHM") if os.environ["DISPLAY"].startswith(":") else 0
        self._segment, self._pixmap = self._x.new_id(), self._x.new_id()
        self._memory: mmap.mmap | None = None
        self._redirected, self._expiry = 0, 0.0
        self._inside = Rect(0, 0, 0, 0)  # the pixmap without the window's border

    def windows(self) -> list[Window]:
        managed = self._numbers(self._x.root, "_NET_CLIENT_LIST_STACKING")
        found = []
        # Some games, and all programs where there is no window manager, are the root's own children.
        for handle in reversed(dict.fromkeys(managed + self._family(self._x.root)[1])):
            with suppress(Refused):
                if (handle in managed or self._shows_a_picture(handle)) and (title := self._title(handle)):
                    found.append(Window(handle, title, next(iter(self._numbers(handle, "_NET_WM_PID")), 0)))
        return found

    def is_console(self, window: Window) -> bool:
        return str(window.handle) == os.environ.get("WINDOWID") or window.process == _terminal_process()

    def grab(self, window: Window) -> Shot | None:
        try:
            if window.handle != self._redirected or time.perf_counter() > self._expiry:
                if not self._attributes(window.handle)[0]:
                    return None
                self._redirect(window.handle)
                self._name_pixmap(window.handle)
            pointer = self._pointer_in(window.handle)
            return Shot(self._read_pixmap(), self._inside._replace(left=0, top=0).fractions(pointer))
        except Refused:
            raise WindowGone from None

    def layers(self) -> list[Layer]:
        ours, layers = set(), []
        for window in self.windows():
            if window.is_ours:
                with suppress(Refused):
                    ours.add(self._frame_of(window.handle))
        for handle in reversed(self._family(self._x.root)[1]):
            with suppress(Refused):
                is_viewable, is_unmanaged = self._attributes(handle)
                if is_viewable:
                    rect, depth, _ = self._geometry(handle)
                    # With no depth it only takes input. With alpha and no frame it is an overlay.
                    if handle in ours or (depth and not (depth == 32 and is_unmanaged)):
                        layers.append(Layer(rect, handle in ours))
        return layers

    def pointer(self) -> Point | None:
        return self._pointer_in(self._x.root)

    def close(self) -> None:
        self._x.close()

    def _redirect(self, handle: int) -> None:
        if not self._composite:
            raise SourceError("This display lacks the Composite extension. Watch screen:X,Y,WIDTH,HEIGHT.")
        if handle != self._redirected:
            self._x.ask(self._composite, _QUERY_VERSION, "II", 0, 2)
            self._x.tell(self._composite, _REDIRECT_WINDOW, "I4x", handle)  # the server goes on showing it
            self._redirected = handle
            time.sleep(_REPAINT)

    def _name_pixmap(self, handle: int) -> None:
        with suppress(Refused):  # there is none the first time
            self._x.tell(_FREE_PIXMAP, 0, "I", self._pixmap)
        self._x.tell(self._composite, _NAME_WINDOW_PIXMAP, "II", handle, self._pixmap)
        (rect, depth, _), border = self._geometry(self._pixmap), self._geometry(handle)[2]
        check_picture_size("The window", rect.width, rect.height)
        if depth not in (24, 32):
            raise SourceError(f"The window has {depth} bits a pixel. Set the display to 24.")
        self._inside = Rect(border, border, rect.width - 2 * border, rect.height - 2 * border)
        self._expiry = time.perf_counter() + _PIXMAP_LIFETIME

    def _read_pixmap(self) -> np.ndarray:
        _, _, width, height = self._inside
        area, length = (self._pixmap, *self._inside, _ALL_PLANES), 4 * width * height
        if (memory := self._shared_memory(length)) is not None:
            self._x.ask(self._shm, _SHM_GET_IMAGE, "IhhHHIB3xII", *area, _Z_PIXMAP, self._segment, 0)
            content = np.frombuffer(memory, np.uint8, length)
        else:
            content = np.frombuffer(self._x.ask(_GET_IMAGE, _Z_PIXMAP, "IhhHHI", *area), np.uint8, offset=32)
        return content.reshape(height, width, 4)

    def _shared_memory(self, length: int) -> mmap.mmap | None:
        if self._shm and (self._memory is None or len(self._memory) < length):
            if self._memory is not None:
                self._x.tell(self._shm, _SHM_DETACH, "I", self._segment)
            try:
                file = os.memfd_create("avatar-gaze")
                os.ftruncate(file, length)
                self._memory = mmap.mmap(file, length)
                self._x.tell(self._shm, _SHM_ATTACH_FD, "I4x", self._segment, file=file)
            except (Refused, OSError, AttributeError):  # not every Python has memfd_create
                self._shm, self._memory = 0, None
        return self._memory

    def _shows_a_picture(self, handle: int) -> bool:
        return self._attributes(handle)[0] and min(self._geometry(handle)[0][2:]) >= _SMALLEST_SIDE

    def _attributes(self, handle: int) -> tuple[bool, bool]:
        """Whether it is on show, and whether it bypasses the window manager."""
        state, is_unmanaged = self._x.ask(_GET_ATTRIBUTES, 0, "I", handle)[26:28]
        return state == _VIEWABLE, bool(is_unmanaged)

    def _geometry(self, handle: int) -> tuple[Rect, int, int]:
        """Its place in its parent, its depth, and the width of its border."""
        depth, *rect, border = struct.unpack_from("=xB10xhhHHH", self._x.ask(_GET_GEOMETRY, 0, "I", handle))
        return Rect(*rect), depth, border

    def _family(self, handle: int) -> tuple[int, list[int]]:
        """Its parent, and its children from back to front."""
        reply = self._x.ask(_QUERY_TREE, 0, "I", handle)
        return struct.unpack_from("=12xI", reply)[0], list(memoryview(reply)[32:].cast("I"))

    def _frame_of(self, handle: int) -> int:
        parent = self._family(handle)[0]
        return handle if parent in (self._x.root, 0) else self._frame_of(parent)

    def _pointer_in(self, handle: int) -> Point | None:
        is_on_this_screen, x, y = struct.unpack_from("=xB18xhh", self._x.ask(_QUERY_POINTER, 0, "I", handle))
        return (x, y) if is_on_this_screen else None

    def _title(self, handle: int) -> str:
        title = self._property(handle, "_NET_WM_NAME") or self._property(handle, "WM_NAME")
        try:
            return printable(title.decode())
        except UnicodeDecodeError:
            return printable(title.decode("latin-1"))

    def _numbers(self, handle: int, name: str) -> list[int]:
        content = self._property(handle, name)
        return np.frombuffer(content, np.uint32, len(content) // 4).tolist()

    def _property(self, handle: int, name: str) -> bytes:
        reply = self._x.ask(_GET_PROPERTY, 0, "5I", handle, self._x.atom(name), 0, 0, _LONGEST_PROPERTY)
        bits, count = struct.unpack_from("=xB14xI", reply)
        return reply[32 : 32 + count * bits // 8]


def _terminal_process() -> int | None:
    """A terminal is the parent of the shell that leads its session."""
    try:
        _, parent, _, _, tty = Path(f"/proc/{os.getsid(0)}/stat").read_bytes().rpartition(b")")[2].split()[:5]
    except OSError:
        return None
    return int(parent) if int(tty) and int(parent) else None
