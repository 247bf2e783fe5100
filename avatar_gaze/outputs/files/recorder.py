"""Recording live poses so that a crash loses less than a second of them."""

import logging
import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from avatar_gaze.avatar import Avatar
from avatar_gaze.common.files import PathLike, check_outputs
from avatar_gaze.common.limits import MAX_TAKE_SAMPLES
from avatar_gaze.config import Config
from avatar_gaze.errors import OutputError
from avatar_gaze.outputs.base import RATE, Output
from avatar_gaze.outputs.files import journal
from avatar_gaze.outputs.files.formats import check_suffix, write_take
from avatar_gaze.pose import Event, Pose, SourceInfo, Take

logger = logging.getLogger(__name__)

_FLUSH_PERIOD = 0.25  # seconds
_LONG = 300  # seconds of recording that take long enough to write for the user to wonder


class Recorder(Output):
    """Appends each pose to a journal beside the first of `paths`, and turns it into those files at `close`.

    The take starts at time 0 with the first pose sent. `source_info` may be a function, called at that pose,
    for a source whose size is not known before.
    """

    def __init__(
        self,
        paths: Iterable[PathLike],
        source_info: SourceInfo | Callable[[], SourceInfo],
        config: Config,
        seed: int,
        fps: float = RATE,
        avatar: Avatar | None = None,
        mirror: bool = False,
    ) -> None:
        self.paths = [Path(path) for path in paths]
        for path in self.paths:
            check_suffix(path)
        check_outputs(self.paths)
        try:
            self._file = journal.create_journal(self.paths[0])
        except OSError as error:
            raise OutputError(f"Cannot record to {self.paths[0]}: {error.strerror}.") from error
        self.journal = Path(self._file.name)
        self.samples = 0
        self._source_info, self._config, self._seed = source_info, config, seed
        self._fps, self._avatar, self._mirror = fps, avatar, mirror
        self._unwritten: deque[bytes] = deque()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_flushing, name="recorder", daemon=True)
        self._thread.start()

    @property
    def duration(self) -> float:
        """Seconds recorded so far."""
        return self.samples / self._fps

    def send(self, pose: Pose, events: Sequence[Event] = ()) -> None:
        if self._closing.is_set():
            return
        if self.samples == MAX_TAKE_SAMPLES:
            self._report(f"The recording is full at {self.samples:,} samples. Stop it and start another.")
            return
        if not self.samples:
            source = self._source_info() if callable(self._source_info) else self._source_info
            take = Take(self._fps, source, poses=[], seed=self._seed, config=self._config.to_dict())
            self._unwritten.append(journal.header_line(take))
        offset = pose.time - self.duration
        pose = replace(pose.mirrored() if self._mirror else pose, time=self.duration)
        inside = [replace(e, start=e.start - offset, end=e.end - offset) for e in events if e.start >= offset]
        self._unwritten.append(journal.sample_line(pose, inside))
        self.samples += 1

    def close(self) -> None:
        """Write the files. If that fails, the journal stays and the error says how to recover it."""
        if self._closing.is_set():
            return
        self._closing.set()
        self._thread.join()
        try:
            with closing(self._file):
                self._flush()
        except OSError as error:
            raise self._failure(f"Cannot write {self.journal}: {error.strerror}.") from error
        if self.samples:
            self._write_files()
        else:
            logger.warning("Nothing was recorded, so %s was not written.", self.paths[0])
        self.journal.unlink(missing_ok=True)

    def _write_files(self) -> None:
        if self.duration > _LONG:
            logger.info("Writing the %.0f minutes that were recorded.", self.duration / 60)
        take = journal.read_journal(self.journal)
        try:
            for path in self.paths:
                write_take(take, path, self._avatar)
        except OutputError as error:
            raise self._failure(str(error)) from error

    def _failure(self, cause: str) -> OutputError:
        return OutputError(f"{cause} What was recorded is kept. {journal.recovery_hint(self.journal)}")

    def _keep_flushing(self) -> None:
        while not self._closing.wait(_FLUSH_PERIOD):
            if not self._unwritten:
                continue
            try:
                self._flush()
                self._recover()
            except OSError as error:
                self._report(
                    f"Cannot write {self.journal}: {error.strerror}. "
                    "The recording goes on in memory: make room before you stop it."
                )

    def _flush(self) -> None:
        """Bytes leave the queue only once they are written, so a full disk leaves no hole."""
        while self._unwritten:
            chunk = b"".join(self._unwritten.popleft() for _ in range(min(len(self._unwritten), 256)))
            written = 0
            try:
                written = self._file.write(chunk)
            finally:
                if written < len(chunk):
                    self._unwritten.appendleft(chunk[written:])
        os.fsync(self._file.fileno())
