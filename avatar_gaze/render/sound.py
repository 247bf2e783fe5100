"""A video's sound, in step with its pictures: time 0 is the first picture."""

import logging
from collections.abc import Iterator
from contextlib import closing, suppress
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer

from avatar_gaze.sources.decoding import Decoder, open_container

logger = logging.getLogger(__name__)

RATE = 48_000
LAYOUT = "stereo"

# Seconds between a block's stamp and the end of the sound so far. Less is jitter, and more is a clock's jump.
_SHORTEST_GAP, _LONGEST_GAP = 0.04, 5.0


class Soundtrack:
    def __init__(self, container: InputContainer, origin: float | None) -> None:
        self._container, self._origin = container, origin
        self._blocks = self._placed_blocks()
        self._pending = _silence(0)
        self._given = 0

    @classmethod
    def of(cls, path: Path) -> "Soundtrack | None":
        """The first sound track of a video, if it has one."""
        with closing(Decoder(open_container(path), str(path))) as decoder:
            tracks = decoder.container.streams.audio
            if not tracks:
                return None
            if tracks[0].codec_context is None:
                logger.warning("The sound of %s is in a format that cannot be read: leaving it out.", path)
                return None
            origin = next((picture.time for picture in decoder.pictures()), None)
        return cls(open_container(path), origin)

    def until(self, seconds: float) -> av.AudioFrame | None:
        """The sound from where the last call ended; silence after the track's end."""
        count = round(seconds * RATE) - self._given
        if count <= 0:
            return None
        while self._pending.shape[1] < count:
            self._pending = np.hstack([self._pending, next(self._blocks, _silence(count))])
        samples, self._pending = np.split(self._pending, [count], axis=1)
        frame = av.AudioFrame.from_ndarray(np.nan_to_num(samples).clip(-1, 1).copy("C"), "fltp", LAYOUT)
        frame.sample_rate, frame.time_base, frame.pts = RATE, Fraction(1, RATE), self._given
        self._given += count
        return frame

    def close(self) -> None:
        self._container.close()

    def _placed_blocks(self) -> Iterator[np.ndarray]:
        """Silence fills what the stamps leave empty, and sound from before its time is dropped."""
        origin, end = self._origin, 0
        for stamp, block in self._decoded_blocks():
            if stamp is not None and origin is not None:
                gap = stamp - origin - end / RATE
                if abs(gap) > _LONGEST_GAP and end > 0:
                    origin += gap
                elif gap < (0 if end == 0 else -_SHORTEST_GAP):
                    block = block[:, round(-gap * RATE) :]
                elif gap > (0 if end == 0 else _SHORTEST_GAP):
                    for start in range(0, missing := round(gap * RATE), RATE):
                        yield _silence(min(RATE, missing - start))
                    end += missing
            end += block.shape[1]
            yield block

    def _decoded_blocks(self) -> Iterator[tuple[float | None, np.ndarray]]:
        resampler, form = av.AudioResampler("fltp", LAYOUT, RATE), None
        for frame in self._frames():
            if form != (form := (frame.format.name, frame.layout.name, frame.sample_rate)):
                resampler = av.AudioResampler("fltp", LAYOUT, RATE)
            stamp, frame.pts = frame.time, None
            yield stamp, np.hstack([_silence(0), *(part.to_ndarray() for part in resampler.resample(frame))])

    def _frames(self) -> Iterator[av.AudioFrame]:
        """A damaged packet is skipped, and a damaged file gives what it has."""
        with suppress(av.FFmpegError, IndexError):
            for packet in self._container.demux(self._container.streams.audio[0]):
                with suppress(av.FFmpegError):
                    yield from packet.decode()


def _silence(count: int) -> np.ndarray:
    return np.zeros((2, count), np.float32)
