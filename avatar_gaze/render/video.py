"""Writing an MP4: H.264 pictures, and AAC sound if there is any."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from types import TracebackType
from typing import Self

import av
import numpy as np

from avatar_gaze.common.files import PathLike, whole_file
from avatar_gaze.errors import OutputError
from avatar_gaze.render.sound import LAYOUT, RATE, Soundtrack

_H264 = {"crf": "18", "preset": "veryfast"}
_BT709 = 1  # FFmpeg's number for the primaries, the transfer curve and the matrix alike
_SLOWEST = Fraction(1, 1000)


class VideoWriter:
    """Use it in a `with` block: the file appears only if the block succeeds. Both sides must be even.

    `sound` is a video file whose sound goes under the pictures, for as long as they last.
    """

    def __init__(
        self, path: PathLike, size: tuple[int, int], fps: float, sound: PathLike | None = None
    ) -> None:
        if size[0] % 2 or size[1] % 2:
            raise OutputError(f"An MP4 needs an even width and height, not {size[0]}x{size[1]}.")
        self._path, self._size, self._sound_path = Path(path), size, sound
        self._rate = max(Fraction(fps).limit_denominator(10_000), _SLOWEST)
        self.frames = 0

    def __enter__(self) -> Self:
        with ExitStack() as stack, self._explained():
            scratch = stack.enter_context(whole_file(self._path))
            self._container = av.open(f"file:{scratch}", "w", "mp4", {"movflags": "+faststart"})
            stack.push(self._finish)
            self._video = self._container.add_stream("libx264", self._rate, _H264)
            codec = self._video.codec_context
            codec.width, codec.height = self._size
            codec.pix_fmt = "yuv420p"
            codec.colorspace = codec.color_primaries = codec.color_trc = _BT709
            self._sound = Soundtrack.of(Path(self._sound_path)) if self._sound_path else None
            if self._sound:
                stack.callback(self._sound.close)
                self._audio = self._container.add_stream("aac", RATE, layout=LAYOUT, bit_rate=192_000)
            self._cleanup = stack.pop_all()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self._cleanup.__exit__(kind, error, trace)

    def write(self, pixels: np.ndarray) -> None:
        """Add one RGB uint8 picture of (height, width, 3)."""
        frame = av.VideoFrame.from_ndarray(pixels, "rgb24").reformat(
            format="yuv420p", dst_colorspace="ITU709"
        )
        frame.pts, frame.time_base = self.frames, 1 / self._rate
        self.frames += 1
        with self._explained():
            self._container.mux(self._video.encode(frame))
            if self._sound and (samples := self._sound.until(float(self.frames / self._rate))):
                self._container.mux(self._audio.encode(samples))

    def _finish(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if kind is None:
                with self._explained():
                    self._container.mux(self._video.encode(None))
                    if self._sound:
                        self._container.mux(self._audio.encode(None))
                    self._container.close()
        finally:
            with suppress(av.FFmpegError):  # a failure is already on its way
                self._container.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except av.FFmpegError as error:
            raise OutputError(f"Cannot write {self._path}: {error.strerror}.") from error
