"""A monitor, or a region of the desktop, through mss."""

import ctypes
import math
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import cv2
import mss
import numpy as np

from avatar_gaze.common.limits import check_picture_size
from avatar_gaze.errors import SourceError
from avatar_gaze.sources.base import Frame, Source

LAYOUT_LIFETIME = 2.0  # seconds; mss lists the monitors only once for each connection

_WINDOW_MARGIN = 8  # covers a window's border, and a drag that its last known place lags behind


class Rect(NamedTuple):
    """In the desktop's own units, from the main monitor's top left. On a Retina screen one is two pixels."""

    left: int
    top: int
    width: int
    height: int

    def __str__(self) -> str:
        return ",".join(map(str, self))

    def holds(self, other: "Rect") -> bool:
        return (
            self.left <= other.left <= self.left + self.width - other.width
            and self.top <= other.top <= self.top + self.height - other.height
        )


class ScreenSource(Source):
    """`area` is a monitor's number, from 1, or a region of the desktop."""

    kind = "screen"
    is_live = True

    def __init__(self, area: int | Rect = 1) -> None:
        self.name = f"screen:{area}"
        self.hidden: Rect | None = None  # painted over, so that the avatar does not watch its own window
        self.max_rate = 0.0  # grab no more often than this; 0 for `fps`
        self._area = area
        self._paint: tuple[Rect, np.ndarray] | None = None
        self._opened = time.perf_counter()
        with _connection() as desktop:
            self.size = _grab(desktop, self._locate(desktop)).shape[1::-1]

    @classmethod
    def named(cls, detail: str) -> "ScreenSource":
        """From what follows `screen:`. With nothing, the first monitor."""
        try:
            numbers = [int(part) for part in (detail or "1").split(",")]
        except ValueError:
            numbers = []
        if len(numbers) == 1:
            return cls(numbers[0])
        if len(numbers) == 4 and min(numbers[2:]) > 0:
            return cls(Rect(*numbers))
        raise SourceError(
            f"screen:{detail} is neither a monitor, as in screen:2, nor a region X,Y,WIDTH,HEIGHT in whole "
            "numbers, as in screen:0,0,1280,720."
        )

    def frames(self) -> Iterator[Frame]:
        due = time.perf_counter()
        while True:
            with _connection() as desktop:
                region, expiry = self._locate(desktop), time.perf_counter() + LAYOUT_LIFETIME
                while (now := time.perf_counter()) < expiry:
                    pixels = _grab(desktop, region)
                    if hidden := self.hidden:
                        self._paint_over(pixels, region, hidden)
                    yield Frame(pixels, now - self._opened)
                    now = time.perf_counter()
                    due = max(due + 1 / min(self.max_rate or self.fps, self.fps), now)
                    time.sleep(due - now)

    def _locate(self, desktop: mss.MSS) -> Rect:
        whole, *monitors = _layout(desktop)
        if isinstance(self._area, Rect):
            if whole.holds(self._area):
                return self._area
            problem = "reaches outside the desktop"
        elif 1 <= self._area <= len(monitors):
            return monitors[self._area - 1]
        else:
            problem = "is not connected"
        raise SourceError(
            f"{self.name} {problem}. The monitors, as X,Y,WIDTH,HEIGHT, are: {described(monitors)}."
        )

    def _paint_over(self, pixels: np.ndarray, region: Rect, window: Rect) -> None:
        scale = pixels.shape[1] / region.width

        def span(start: int, length: int) -> slice:
            low, high = (start - _WINDOW_MARGIN) * scale, (start + length + _WINDOW_MARGIN) * scale
            return slice(max(math.floor(low), 0), max(math.ceil(high), 0))

        rows, columns = (
            span(window.top - region.top, window.height),
            span(window.left - region.left, window.width),
        )
        if self._paint is None or self._paint[0] != window:
            # The colour of the rest makes the faintest edge. It is kept, so that the patch never flickers.
            outside = np.ones(pixels.shape[:2], bool)
            outside[rows, columns] = False
            rest = pixels[::8, ::8][outside[::8, ::8]]
            self._paint = window, np.median(rest, axis=0) if rest.size else np.full(3, 128)
        patch = pixels[rows, columns]
        patch[:] = np.tile(self._paint[1].astype(np.uint8), (patch.shape[1], 1))  # whole rows copy fastest


def monitors() -> list[Rect]:
    with _connection() as desktop:
        return _layout(desktop)[1:]


def described(monitors: list[Rect]) -> str:
    return "; ".join(f"screen:{number} at {rect}" for number, rect in enumerate(monitors, 1)) or "none"


def _layout(desktop: mss.MSS) -> list[Rect]:
    """The whole desktop, then each monitor."""
    return [Rect(*(monitor[field] for field in Rect._fields)) for monitor in desktop.monitors]


def _grab(desktop: mss.MSS, region: Rect) -> np.ndarray:
    check_picture_size("The screen region", region.width, region.height)
    return cv2.cvtColor(np.asarray(desktop.grab(region._asdict())), cv2.COLOR_BGRA2RGB)


@contextmanager
def _connection() -> Iterator[mss.MSS]:
    """mss must be used by the thread that made it, so nothing keeps a connection."""
    _check_system()
    try:
        with mss.MSS() as desktop:
            yield desktop
    except mss.ScreenShotError as error:
        raise SourceError(
            f"Cannot capture the screen: {str(error).rstrip('.')}. Check that the desktop is running."
        ) from error


def _check_system() -> None:
    """Refuse where capture would seem to work, and give only a black picture or the wallpaper."""
    if sys.platform == "darwin" and not _macos_allows_capture():
        raise SourceError(
            "macOS does not allow this program to capture the screen. Allow your terminal under System "
            "Settings > Privacy & Security > Screen Recording, then start the terminal again."
        )
    if sys.platform != "linux":
        return
    session = os.environ.get("XDG_SESSION_TYPE")
    if session == "wayland" or (session != "x11" and os.environ.get("WAYLAND_DISPLAY")):
        raise SourceError(
            "The screen cannot be captured on Wayland. Log in to an X11 (Xorg) session, or capture it "
            "in OBS, start its virtual camera and watch that as camera:N."
        )
    if not os.environ.get("DISPLAY"):
        raise SourceError(
            "There is no screen to capture: DISPLAY is not set. Run this inside a desktop session."
        )


def _macos_allows_capture() -> bool:
    graphics = ctypes.CDLL("/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics")
    graphics.CGPreflightScreenCaptureAccess.restype = ctypes.c_bool
    if graphics.CGPreflightScreenCaptureAccess():
        return True
    graphics.CGRequestScreenCaptureAccess()  # shows the prompt, and puts the terminal on the list
    return False
