"""Choosing what to watch."""

import logging
import time
from concurrent.futures import Future

from avatar_gaze.errors import AvatarGazeError
from avatar_gaze.live import LivePipeline
from avatar_gaze.sources import Source, default_source, obs, open_source
from avatar_gaze.sources.window import list_windows
from avatar_gaze.viewer.jobs import Jobs, in_background
from avatar_gaze.viewer.options import Options
from avatar_gaze.viewer.session.listing import Listing

logger = logging.getLogger(__name__)

RETRY_AFTER = 3.0  # seconds

_WORTH_WAITING_FOR = ("window:", "obs:")  # a game, or OBS, is often started after us


class Sources:
    """Making one opens `first`. The demo stands in for a remembered source that is missing.

    `chosen` is the user's last choice, without its secrets, even while the demo stands in for it.
    """

    def __init__(self, options: Options, jobs: Jobs) -> None:
        self.windows, self.in_obs = Listing(list_windows), Listing(obs.list_sources)
        self.chosen = options.source
        self._jobs = jobs
        self._locked: tuple[str, obs.PasswordError] | None = None
        self._awaited: str | None = None
        self._attempt: Future[Source] | None = None
        self._next_attempt = 0.0
        self.first = self._open_first(options)

    @property
    def password_trouble(self) -> str:
        """Why OBS's password is needed; empty if it is not."""
        error = self._locked[1] if self._locked else self.in_obs.error
        return str(error) if isinstance(error, obs.PasswordError) else ""

    def open(self, name: str, pipeline: LivePipeline) -> None:
        def attempt() -> Source | obs.PasswordError:
            try:
                return open_source(name)
            except obs.PasswordError as error:
                return error

        def use(outcome: Source | obs.PasswordError) -> None:
            if isinstance(outcome, Source):
                self._use(outcome, pipeline)
            else:
                self._locked = name, outcome

        self._jobs.start("Opening the source", attempt, use)

    def give_password(self, password: str, pipeline: LivePipeline) -> None:
        """Try again what OBS refused."""
        obs.set_password(password)
        locked, self._locked = self._locked, None
        self.in_obs.refresh()
        if locked:
            self.open(locked[0], pipeline)

    def update(self, pipeline: LivePipeline) -> None:
        """Take up the awaited source as soon as it is there."""
        name = self._awaited
        if self._attempt and self._attempt.done():
            attempt, self._attempt = self._attempt, None
            self._next_attempt = time.monotonic() + RETRY_AFTER
            error = attempt.exception()
            if name and isinstance(error, obs.PasswordError):
                self._locked, self._awaited = (name, error), None
            elif name and not error:
                self._use(attempt.result(), pipeline)
            elif not error:
                attempt.result().close()
        elif name and not self._attempt and time.monotonic() >= self._next_attempt:
            self._attempt = in_background(lambda: open_source(name))

    def _use(self, source: Source, pipeline: LivePipeline) -> None:
        pipeline.set_source(source)
        self.chosen, self._awaited, self._locked = _name_of(source), None, None

    def _open_first(self, options: Options) -> Source:
        if options.source is None:
            return default_source()
        try:
            source = open_source(options.source)
        except obs.PasswordError as error:
            if options.duration or options.record or options.clean:  # nobody would be asked
                raise
            logger.warning("%s", error)
            self._locked = options.source, error
        except AvatarGazeError as error:
            if not options.is_remembered:
                raise
            self._awaited = options.source if options.source.startswith(_WORTH_WAITING_FOR) else None
            until = " until it is back" if self._awaited else ""
            logger.warning("The demo stands in for the last source%s. %s", until, error)
        else:
            self.chosen = _name_of(source)
            return source
        return open_source("demo")


def _name_of(source: Source) -> str:
    return str(source.path.absolute()) if source.path else source.name
