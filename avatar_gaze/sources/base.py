"""What every source of pictures offers."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

DEFAULT_FPS = 30.0


@dataclass(frozen=True, eq=False)
class Frame:
    """RGB uint8 pixels of shape (height, width, 3), as displayed, and their time in seconds from 0.

    Threads share the pixels, so nobody writes to them, and a source does not reuse their buffer.
    """

    pixels: np.ndarray
    time: float

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]


class Source(ABC):
    """Pictures in order of time. A source of your own needs only `frames`.

    A live source sets its own pace: `frames` blocks until the next picture exists. When it loses its device
    it raises `SourceError`, and `frames` is called again until the device is back. Any other source yields as
    fast as it can, and is played by its frames' times.
    """

    kind: str = "custom"
    name: str = "the source"  # safe to show: never holds a password
    fps: float = DEFAULT_FPS
    size: tuple[int, int] = (640, 480)  # width and height, as far as they are known before the first frame
    duration: float | None = None  # seconds, exact once `frames` has ended; None if endless or unknown
    default_duration: float | None = None  # how much of an endless source is worth exporting
    is_live: bool = False
    path: Path | None = None
    start: float = 0.0

    @abstractmethod
    def frames(self) -> Iterator[Frame]:
        """The pictures from `start` on."""

    def seek(self, seconds: float) -> None:
        """Make the next call of `frames` begin with the picture that shows at `seconds`."""
        self.start = max(seconds, 0.0)

    def close(self) -> None:  # noqa: B027  (most sources hold nothing)
        """Let go of the device or file."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _first_index(self) -> int:
        """The number of the frame that shows at `start`, for a source with an even rate."""
        return int(self.start * self.fps + 1e-6)
