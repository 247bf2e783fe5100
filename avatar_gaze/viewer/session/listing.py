"""A menu's entries, where asking for them takes time or may fail."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Generic, TypeVar

from avatar_gaze.viewer.jobs import in_background

Entry = TypeVar("Entry")


class Listing(Generic[Entry]):
    """Nothing is asked until `refresh`."""

    def __init__(self, fetch: Callable[[], Sequence[Entry]]) -> None:
        self._fetch = fetch
        self._answer: Future[Sequence[Entry]] | None = None

    def refresh(self) -> None:
        if not self.is_busy:
            self._answer = in_background(self._fetch)

    @property
    def is_busy(self) -> bool:
        return self._answer is not None and not self._answer.done()

    @property
    def error(self) -> BaseException | None:
        return self._answer.exception() if self._answer and self._answer.done() else None

    @property
    def entries(self) -> Sequence[Entry]:
        has_them = self._answer and self._answer.done() and not self.error
        return self._answer.result() if self._answer and has_them else ()
