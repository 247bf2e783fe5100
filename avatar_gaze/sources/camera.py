"""Cameras, through OpenCV."""

import os
import struct
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from avatar_gaze.common.pixels import same_pixels
from avatar_gaze.errors import SourceError
from avatar_gaze.sources.base import Frame, Source
from avatar_gaze.sources.picture import ArrayPicture

DEVICE_FOLDER = Path("/dev")
FROZEN_AFTER = 5.0  # seconds of one unchanging picture; a working sensor always has noise
PERMISSION_ADVICE = {
    "darwin": "allow your terminal under System Settings > Privacy & Security > Camera",
    "win32": "allow desktop apps under Settings > Privacy & security > Camera",
}

_PROBED_CAMERAS = 4  # where the system does not list them

# From linux/videodev2.h.
_VIDIOC_QUERYCAP = 0x80685600
_CAPABILITY = struct.Struct("88xI12x")  # v4l2_capability, of which only device_caps is read
_VIDEO_CAPTURE = 0x0001 | 0x1000  # with one plane or several


def camera_numbers() -> list[int]:
    """The numbers that may be cameras. Only Linux can tell without opening them."""
    if sys.platform != "linux":
        return list(range(_PROBED_CAMERAS))
    numbers = (device.name.removeprefix("video") for device in DEVICE_FOLDER.glob("video*"))
    return sorted(int(n) for n in numbers if n.isdecimal() and _may_capture(DEVICE_FOLDER / f"video{n}"))


def _may_capture(device_file: Path) -> bool:
    """Linux gives most webcams a second device file, for metadata, and gives codecs one too."""
    import fcntl

    try:
        with device_file.open("rb", buffering=0) as device:
            answer = fcntl.ioctl(device, _VIDIOC_QUERYCAP, bytes(_CAPABILITY.size))
    except OSError:
        return True  # opening it as a camera will tell the user why
    return bool(_CAPABILITY.unpack(answer)[0] & _VIDEO_CAPTURE)


class CameraSource(Source):
    """A camera that is plugged in but busy or denied still opens: `frames` says why it has no picture."""

    kind = "camera"
    is_live = True

    def __init__(self, number: int = 0) -> None:
        self.name = f"camera:{number}"
        self._number = number
        self._device_file = DEVICE_FOLDER / f"video{number}"
        self._device: cv2.VideoCapture | None = None
        self._opened = self._changed = time.perf_counter()
        self._last = np.empty(0)
        try:
            self._device = self._connect()
        except SourceError:
            if not self._device_file.exists():
                raise

    @classmethod
    def named(cls, detail: str) -> "CameraSource":
        """From what follows `camera:`. With nothing, the first camera."""
        if not detail:
            return cls(next(iter(camera_numbers()), 0))
        if not detail.isdecimal() or len(detail) > 2:
            raise SourceError(f"A camera has a number from 0 to 99, as in camera:1, not {detail!r}.")
        return cls(int(detail))

    def _connect(self) -> cv2.VideoCapture:
        # OpenCV would print its own warnings at each attempt.
        log_level = cv2.utils.logging.setLogLevel(cv2.utils.logging.LOG_LEVEL_SILENT)
        try:
            device = cv2.VideoCapture(self._number)
        finally:
            cv2.utils.logging.setLogLevel(log_level)
        if not device.isOpened():
            raise self._fault()
        width, height, fps = map(
            device.get, (cv2.CAP_PROP_FRAME_WIDTH, cv2.CAP_PROP_FRAME_HEIGHT, cv2.CAP_PROP_FPS)
        )
        if width > 0 and height > 0:
            self.size = int(width), int(height)
        if 1 <= fps <= 240:
            self.fps = fps
        return device

    def frames(self) -> Iterator[Frame]:
        device = self._device = self._device or self._connect()
        connected = time.perf_counter()
        try:
            while True:
                bgr = self._read(device)
                now = time.perf_counter()
                if not same_pixels(bgr, self._last):
                    self._last, self._changed = bgr, now
                if now - self._changed < FROZEN_AFTER:
                    yield Frame(ArrayPicture(bgr, cv2.COLOR_BGR2RGB), now - self._opened)
                elif now - connected >= FROZEN_AFTER:
                    raise SourceError(
                        f"{self.name} is frozen on one picture. Unplug it and plug it in again."
                    )
        finally:
            self.close()

    def _read(self, device: cv2.VideoCapture) -> np.ndarray:
        try:
            has_picture, bgr = device.read()
            if has_picture and bgr.size:
                return bgr if bgr.ndim == 3 else cv2.cvtColor(bgr, cv2.COLOR_GRAY2BGR)
        except cv2.error as error:
            raise self._fault() from error
        raise self._fault()

    def _fault(self) -> SourceError:
        """OpenCV does not say why a camera fails, but on Linux its device file does."""
        if sys.platform in PERMISSION_ADVICE:
            return SourceError(
                f"{self.name} is missing, busy or denied. Plug it in, close other programs that use it, "
                f"and {PERMISSION_ADVICE[sys.platform]}."
            )
        if not self._device_file.exists():
            return SourceError(
                f"{self.name} is not connected. Plug it in, or watch a video, screen or demo instead; "
                "'avatar-gaze doctor' lists the cameras."
            )
        if not os.access(self._device_file, os.R_OK | os.W_OK):
            return SourceError(
                f"Access to {self.name} is denied. Run 'sudo usermod -aG video $USER' and log in again."
            )
        return SourceError(f"{self.name} is busy or gives no picture. Close other programs that use it.")

    def close(self) -> None:
        if self._device:
            self._device.release()
            self._device = None
