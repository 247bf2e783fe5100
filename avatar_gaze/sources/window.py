"""One window, found by its title, and watched wherever it is and whatever covers it."""

from collections.abc import Iterator

from avatar_gaze.errors import SourceError
from avatar_gaze.sources.base import Frame
from avatar_gaze.sources.desktop import Desktop, Window, WindowGone, check_session, open_desktop
from avatar_gaze.sources.desktop.base import printable
from avatar_gaze.sources.polling import Look, PolledSource


def list_windows() -> list[str]:
    """The titles of the windows that can be watched, from front to back."""
    with _desktop() as desktop:
        return list(dict.fromkeys(window.title for window in _watchable(desktop)))


class WindowSource(PolledSource):
    """It stays with its window when the title changes. Once that has closed, it looks for `text` again."""

    kind = "window"

    def __init__(self, text: str) -> None:
        super().__init__(f"window:{text}")
        self._text = printable(text)
        self._needs_whole_title = False
        with _desktop() as desktop:
            self._window: Window | None = self._find(desktop)
            try:
                if shot := desktop.grab(self._window):
                    self.size = shot.bgra.shape[1::-1]
            except WindowGone:
                self._window = None

    def frames(self) -> Iterator[Frame]:
        with _desktop() as desktop:
            # A game that starts afresh may only hide its old window.
            if not self._window or self._window.handle not in [known.handle for known in desktop.windows()]:
                self._window = self._find(desktop)
            window = self._window
            try:
                yield from self._poll(lambda: self._look(desktop, window))
            except WindowGone:
                self._window = None
                raise SourceError(f'The window "{window.title}" has closed.') from None

    def _look(self, desktop: Desktop, window: Window) -> Look:
        shot = desktop.grab(window)
        if shot is None:
            raise SourceError(f'The window "{window.title}" is minimised, or on another desktop.')
        return self._picture_of(shot.bgra, is_borrowed=True), shot.pointer

    def _find(self, desktop: Desktop) -> Window:
        text = self._text.casefold()
        # A terminal's title may show our command, and with it the very text.
        windows = [
            window
            for window in _watchable(desktop)
            if f"window:{text}" not in window.title.casefold().replace('"', "").replace("'", "")
        ]
        matches = [window for window in windows if text and text in window.title.casefold()]
        if whole := [window for window in matches if window.title.casefold() == text]:
            self._needs_whole_title = True  # or a page about the game would stand in once it has closed
            return min(whole, key=lambda window: window.title != self._text)
        titles = {window.title for window in matches}
        if len(titles) == 1 and not self._needs_whole_title:
            return matches[0]
        if len(titles) > 1 and not self._needs_whole_title:
            raise SourceError(
                f"{self.name} fits several windows: {_listed(matches)}. Give more of the title."
            )
        problem = f'No window is called "{self._text}"' if text else "Give a title, as in window:Minecraft"
        raise SourceError(f"{problem}. The windows are: {_listed(windows)}.")


def _desktop() -> Desktop:
    check_session("A window")
    return open_desktop()


def _watchable(desktop: Desktop) -> list[Window]:
    return [window for window in desktop.windows() if not (window.is_ours or desktop.is_console(window))]


def _listed(windows: list[Window]) -> str:
    return ", ".join(dict.fromkeys(f'"{window.title}"' for window in windows)) or "none"
