"""Reading the URL that names a live output."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from avatar_gaze.errors import OutputError, suggest

LOOPBACK = "127.0.0.1"
PARTS = ("head", "eyes", "blink", "brows", "mouth", "chest")
USUAL_PARTS = PARTS[:-1]  # the body is left to the user's own tracking or idle animation
NAME_SETS = ("vrm0", "vrm1", "arkit", "perfectsync")
USUAL_NAME_SETS = NAME_SETS[:-1]
TARGET_HELP = (
    "overlay:// (a transparent page for OBS), vmc://HOST:PORT (a VMC program), vts://HOST:PORT (VTube "
    "Studio), ws://127.0.0.1:PORT (serve JSON; ?control=on takes commands) or stdout (JSON Lines); add "
    f"?parts=eyes,blink to send VMC or VTube Studio only some of {', '.join(PARTS)}"
)

_DEFAULT_PORTS = {"vmc": 39539, "vts": 8001, "ws": 8765, "overlay": 8770}
_KINDS = ("vmc", "vts", "ws", "stdout", "overlay")
_ORIGIN = re.compile(r"null|file://|[a-z][a-z0-9+.-]*://([a-z0-9_.-]+|\[[0-9a-f:]+\])(:[0-9]{1,5})?")


@dataclass(frozen=True)
class Target:
    """Where poses go, which `parts` of them, and under which sets of blend-shape `names`.

    With no avatar to follow, VMC turns the `eyes` by bones or by shapes.
    A WebSocket lets in the pages of each `origin`, and takes commands with `control`. An overlay has `fps`
    and `zoom`.
    """

    scheme: str
    host: str = LOOPBACK
    port: int = 0
    parts: tuple[str, ...] = USUAL_PARTS
    names: tuple[str, ...] = USUAL_NAME_SETS
    origin: tuple[str, ...] = ()
    control: bool = False
    fps: float = 30.0
    zoom: float = 1.0
    eyes: str = "bones"

    @property
    def address(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


def parse_target(url: str) -> Target:
    """`SCHEME[://HOST][:PORT][?OPTION=A,B]`, or `stdout`, also written `-`. Nothing is opened."""
    text = url.strip().lower()
    if text in ("-", "stdout"):
        return Target("stdout")
    if "@" in text:
        raise OutputError("A target takes no user name or password. Write it as vmc://HOST:PORT.")
    scheme, rest = re.split(r"://|(?=[:?])|$", text, maxsplit=1)
    if scheme not in _DEFAULT_PORTS:
        raise OutputError(f"There is no kind of target {scheme!r}. {suggest(scheme, _KINDS)}")
    try:
        pieces = urlsplit(f"//{rest}")
        host, port = pieces.hostname or LOOPBACK, pieces.port
        host.encode("idna")
        if port == 0 or pieces.path.strip("/") or host.isdecimal():
            raise ValueError(rest)
    except ValueError:
        raise OutputError(
            f"Cannot read the target {url!r}. Write it as {scheme}://HOST:PORT, with a port from 1 to 65535."
        ) from None
    return Target(scheme, host, port or _DEFAULT_PORTS[scheme], **_options(scheme, pieces.query))


def _options(scheme: str, query: str) -> dict[str, Any]:
    """A list may be given in pieces. Of any other option, the last value counts."""
    readers = _OPTIONS[scheme]
    chosen: dict[str, Any] = {}
    for option, text in parse_qsl(query, keep_blank_values=True):
        if option not in readers:
            is_anothers = any(option in others for others in _OPTIONS.values())
            way_out = f"It takes none but {', '.join(readers)}." if is_anothers else suggest(option, readers)
            raise OutputError(f"{scheme}:// has no option {option!r}. {way_out}")
        value = readers[option](option, text.strip())
        chosen[option] = chosen.get(option, ()) + value if isinstance(value, tuple) else value
    return chosen


_Reader = Callable[[str, str], Any]
"""From an option's name and text to the value of that field of `Target`."""


def _word(option: str, word: str, valid: tuple[str, ...]) -> str:
    if word not in valid:
        raise OutputError(f"{option} cannot be {word!r}. {suggest(word, valid)}")
    return word


def _words_of(valid: tuple[str, ...]) -> _Reader:
    return lambda option, text: tuple(_word(option, word.strip(), valid) for word in text.split(","))


def _switch(option: str, text: str) -> bool:
    return _word(option, text, ("on", "off")) == "on"


def _number_from(low: float, high: float) -> _Reader:
    def number(option: str, text: str) -> float:
        if not re.fullmatch(r"[0-9]*\.?[0-9]+", text) or not low <= float(text) <= high:
            raise OutputError(f"{option} must be a number from {low:g} to {high:g}, not {text!r}.")
        return float(text)

    return number


def _origins(option: str, text: str) -> tuple[str, ...]:
    """As a browser writes them: with no last slash, and no port where it is the usual one."""
    origins = [re.sub(r"(?<!/)/$", "", word.strip()) for word in text.split(",")]
    for origin in origins:
        if not _ORIGIN.fullmatch(origin):
            raise OutputError(
                f"{option} cannot be {origin!r}. Give a site with no path, such as https://example.com, or "
                "http://absolute for a local file in OBS."
            )
    return tuple(re.sub(r"^(http://.*):80$|^(https://.*):443$", r"\1\2", origin) for origin in origins)


_OPTIONS: dict[str, dict[str, _Reader]] = {
    "vmc": {
        "parts": _words_of(PARTS),
        "names": _words_of(NAME_SETS),
        "eyes": partial(_word, valid=("bones", "shapes")),
    },
    "vts": {"parts": _words_of(PARTS)},
    "ws": {"origin": _origins, "control": _switch},
    "overlay": {"fps": _number_from(1, 60), "zoom": _number_from(0.2, 10)},
}
