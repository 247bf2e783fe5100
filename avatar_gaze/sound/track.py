"""The sound of a file. In a video it is in step with the pictures: time 0 is the first picture."""

from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer

from avatar_gaze.errors import SourceError
from avatar_gaze.sources.decoding import Decoder, open_container

RATE = 16_000  # enough for the analysers

# Seconds between a block's stamp and the end of the sound so far. Less is jitter, and more is a clock's jump.
_SHORTEST_GAP, _LONGEST_GAP = 0.04, 5.0
_SEEK_LEAD = 1.0  # seconds; a decoder needs a run-up, and some formats seek roughly


class NoSoundError(SourceError):
    """A file that is whole, but has no sound track."""


class Track:
    """A file's first sound track, as float32 (frames, channels). It stays mono if it is, unless `stereo`."""

    def __init__(self, path: Path, rate: int = RATE, stereo: bool = False) -> None:
        self.path, self.name, self.rate = path, str(path), rate
        self._container = self._open()
        try:
            first = self._first_frame()
            self._channels = 2 if stereo or first.layout.nb_channels > 1 else 1
            self._origin = self._first_picture_time(otherwise=first.time)
            self.seek(0.0)
        except Exception:
            self.close()
            raise

    @property
    def position(self) -> float:
        """Seconds into the track of the next sample."""
        return self._position / self.rate

    def seek(self, seconds: float) -> None:
        self.close()
        self._container = self._open()
        origin = None if self._origin is None else self._origin + seconds
        if origin is not None and seconds > _SEEK_LEAD:
            with suppress(av.FFmpegError):  # then it is read from the beginning
                self._container.seek(int((origin - _SEEK_LEAD) * av.time_base))
        self._blocks = self._placed_blocks(origin)
        self._pending = self._silence(0)
        self._position = round(seconds * self.rate)

    def read(self, count: int) -> np.ndarray:
        """The next `count` frames, or fewer at the track's end."""
        parts, held = [self._pending], len(self._pending)
        while held < count and (block := next(self._blocks, None)) is not None:
            parts.append(block)
            held += len(block)
        sound = np.concatenate(parts)
        self._pending = sound[count:]
        self._position += min(count, held)
        return np.nan_to_num(sound[:count]).clip(-1, 1)

    def close(self) -> None:
        self._container.close()

    def _open(self) -> InputContainer:
        try:
            return open_container(self.path)
        except av.FFmpegError as error:
            if isinstance(error, PermissionError | FileNotFoundError):
                raise SourceError(f"Cannot read {self.name}: {error.strerror}.") from error
            raise SourceError(
                f"{self.name} is not a sound that can be read: it is another kind of file, or it is damaged. "
                "Give a WAV, MP3, FLAC or Ogg file, or a video."
            ) from error

    def _first_frame(self) -> av.AudioFrame:
        tracks = self._container.streams.audio
        if not tracks:
            raise NoSoundError(f"{self.name} has no sound track. Give a file that has one, mic or system.")
        first = None if tracks[0].codec_context is None else next(self._frames(), None)
        if first is None:
            raise SourceError(f"The sound of {self.name} is empty, or in a format that cannot be read.")
        return first

    def _first_picture_time(self, otherwise: float | None) -> float | None:
        with suppress(SourceError), closing(Decoder(self._open(), self.name)) as decoder:
            return next((picture.time for picture in decoder.pictures()), otherwise)
        return otherwise

    def _placed_blocks(self, origin: float | None) -> Iterator[np.ndarray]:
        """Silence fills what the stamps leave empty, and sound from before its time is dropped."""
        rate, end = self.rate, 0
        for stamp, block in self._decoded_blocks():
            if stamp is not None and origin is not None:
                gap = stamp - origin - end / rate
                if abs(gap) > _LONGEST_GAP and end > 0:
                    origin += gap
                elif gap < (0 if end == 0 else -_SHORTEST_GAP):
                    block = block[round(-gap * rate) :]
                elif gap > (0 if end == 0 else _SHORTEST_GAP):
                    for start in range(0, missing := round(gap * rate), rate):
                        yield self._silence(min(rate, missing - start))
                    end += missing
            end += len(block)
            yield block

    def _decoded_blocks(self) -> Iterator[tuple[float | None, np.ndarray]]:
        layout, form = "stereo" if self._channels == 2 else "mono", None
        for frame in self._frames():
            if form != (form := (frame.format.name, frame.layout.name, frame.sample_rate)):
                resampler = av.AudioResampler("fltp", layout, self.rate)
            stamp, frame.pts = frame.time, None
            with suppress(av.FFmpegError):
                parts = [part.to_ndarray().T for part in resampler.resample(frame)]
                yield stamp, np.concatenate([self._silence(0), *parts])

    def _frames(self) -> Iterator[av.AudioFrame]:
        """A damaged packet is skipped, and a damaged file gives what it has."""
        with suppress(av.FFmpegError, IndexError):
            for packet in self._container.demux(self._container.streams.audio[0]):
                with suppress(av.FFmpegError):
                    yield from packet.decode()

    def _silence(self, count: int) -> np.ndarray:
        return np.zeros((count, self._channels), np.float32)
