"""Sources made of picture files: one still, an animation, or a folder of frames."""

import itertools
import logging
import re
from collections.abc import Iterator
from pathlib import Path

import cv2
from PIL import ImageSequence

from avatar_gaze.errors import SourceError
from avatar_gaze.sources.base import Frame, Source
from avatar_gaze.sources.images import DAMAGE, IMAGE_SUFFIXES, as_rgb, opened_image, read_image
from avatar_gaze.sources.picture import ArrayPicture
from avatar_gaze.sources.polling import SLOWEST_RATE

logger = logging.getLogger(__name__)


def open_image(path: Path) -> Source:
    with opened_image(path) as image:
        # The further frames of a phone's JPEG or of a TIFF are depth maps and pages, not time.
        is_animation = image.format in ("GIF", "PNG", "WEBP", "AVIF") and getattr(image, "is_animated", False)
    return AnimationSource(path) if is_animation else StillSource(path)


class StillSource(Source):
    """One picture, shown for ever."""

    kind = "image"
    default_duration = 10.0

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, str(path)
        self._picture = ArrayPicture(read_image(path))
        self.size = self._picture.size

    def frames(self) -> Iterator[Frame]:
        indices = itertools.count(self._first_index(), int(self.fps / SLOWEST_RATE) if self.draft else 1)
        return (Frame(self._picture, index / self.fps) for index in indices)


class AnimationSource(Source):
    """A GIF, or an animated PNG or WebP, played once."""

    kind = "video"
    path: Path

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, str(path)
        delays_ms = self._read_delays()
        self._times = [elapsed / 1000 for elapsed in itertools.accumulate(delays_ms, initial=0)]
        self.duration = self._times[-1]
        self.fps = round(len(delays_ms) / self.duration, 3)

    def _read_delays(self) -> list[float]:
        delays_ms = []
        with opened_image(self.path) as image:
            self.size = image.size
            try:
                for picture in ImageSequence.Iterator(image):
                    picture.load()
                    delay = picture.info.get("duration", 0)
                    delays_ms.append(delay if delay > 10 else 100)  # as browsers play it
            except DAMAGE:
                if not delays_ms:
                    raise
                logger.warning(
                    "%s is cut off or damaged: using its first %d frames.", self.name, len(delays_ms)
                )
        return delays_ms

    def frames(self) -> Iterator[Frame]:
        with opened_image(self.path) as image:
            for index, (time, end) in enumerate(itertools.pairwise(self._times)):
                if end > self.start:
                    image.seek(index)
                    yield Frame(as_rgb(image), time)


class FolderSource(Source):
    """A folder's pictures in natural order (2 before 10), all at the size of the first."""

    kind = "folder"

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, str(path)
        self._files = pictures_in(path)
        self.duration = len(self._files) / self.fps
        self.size = read_image(self._files[0]).shape[1::-1]

    def frames(self) -> Iterator[Frame]:
        for index in range(self._first_index(), len(self._files)):
            try:
                pixels = read_image(self._files[index])
            except SourceError as error:
                logger.warning("%s This frame is skipped.", error)
                continue
            if pixels.shape[1::-1] != self.size:
                pixels = cv2.resize(pixels, self.size, interpolation=cv2.INTER_AREA)
            yield Frame(pixels, index / self.fps)


def pictures_in(folder: Path) -> list[Path]:
    """At least one picture file, in natural order."""
    try:
        files = sorted(filter(_is_picture, folder.iterdir()), key=_natural_order)
    except OSError as error:
        raise SourceError(f"Cannot read {folder}: {error.strerror}.") from error
    if not files:
        raise SourceError(f"The folder {folder} holds no pictures. Give a folder of PNG or JPEG files.")
    return files


def _is_picture(path: Path) -> bool:
    # macOS leaves a hidden ._NAME.png beside each file on other systems' disks.
    return path.suffix.lower() in IMAGE_SUFFIXES and not path.name.startswith(".") and path.is_file()


def _natural_order(path: Path) -> tuple[list[int | str], str]:
    parts = re.split(r"(\d+)", path.stem.casefold())
    return [int(part) if part.isdecimal() else part for part in parts], path.name
