"""What a desktop can be asked, on any system."""

import os
from typing import NamedTuple, Self

import numpy as np

from avatar_gaze.errors import SourceError

OWN_TITLE = "avatar-gaze"

Point = tuple[float, float]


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

    def fractions(self, point: Point | None) -> Point | None:
        """Where a point of the desktop lies in this rectangle; None if outside."""
        if point is None or not (self.width and self.height):
            return None
        x, y = (point[0] - self.left) / self.width, (point[1] - self.top) / self.height
        return (x, y) if 0 <= x < 1 and 0 <= y < 1 else None


class Window(NamedTuple):
    handle: int
    title: str
    process: int  # 0 if it does not say

    @property
    def is_ours(self) -> bool:
        """The viewer, also that of another run."""
        return self.title == OWN_TITLE or (self.process == os.getpid() and self.title.startswith(OWN_TITLE))


class Layer(NamedTuple):
    """A window that is on show, with its frame."""

    rect: Rect
    is_ours: bool


class Shot(NamedTuple):
    bgra: np.ndarray
    pointer: Point | None  # in fractions of the picture


class WindowGone(SourceError):
    """The window has closed."""


class Desktop:
    """As it stands, a desktop that tells nothing. Each system adds what it can."""

    def windows(self) -> list[Window]:
        """Those with a title, minimised ones too, from front to back."""
        raise SourceError(
            "One window cannot be captured on this system. Capture it in OBS and watch that as obs:NAME, "
            "or watch its place as screen:X,Y,WIDTH,HEIGHT."
        )

    def is_console(self, window: Window) -> bool:
        """Whether this program was started in it."""
        return False

    def grab(self, window: Window) -> Shot | None:
        """Its contents without its frame, good until the next grab; None while it is minimised."""
        raise WindowGone

    def layers(self) -> list[Layer]:
        """Our own windows and all that are opaque, from front to back."""
        return []

    def pointer(self) -> Point | None:
        return None

    def close(self) -> None:
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def printable(title: str) -> str:
    """Any program or web page chooses its title, and ours go to a terminal."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in title).split())
