"""Reading the URL that names a live output."""

import re
from dataclasses import dataclass
from urllib.parse import parse_qsl, urlsplit

from avatar_gaze.errors import OutputError, suggest

LOOPBACK = "127.0.0.1"
PARTS = ("head", "eyes", "blink", "brows")
NAME_SETS = ("vrm0", "vrm1", "arkit", "perfectsync")
TARGET_HELP = (
    "vmc://HOST:PORT (a VMC program), vts://HOST:PORT (VTube Studio), ws://127.0.0.1:PORT (serve JSON) or "
    "stdout (JSON Lines); add ?parts=eyes,blink to send only some of head, eyes, blink and brows"
)

_DEFAULT_PORTS = {"vmc": 39539, "vts": 8001, "ws": 8765}
_OPTIONS: dict[str, dict[str, tuple[str, ...]]] = {
    "vmc": {"parts": PARTS, "names": NAME_SETS},
    "vts": {"parts": PARTS},
    "ws": {},
}


@dataclass(frozen=True)
class Target:
    """Where poses go, which `parts` of them, and under which sets of blend-shape `names`."""

    scheme: str
    host: str = LOOPBACK
    port: int = 0
    parts: tuple[str, ...] = PARTS
    names: tuple[str, ...] = ("vrm0", "vrm1", "arkit")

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
        raise OutputError(f"There is no kind of target {scheme!r}. {suggest(scheme, [*_OPTIONS, 'stdout'])}")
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


def _options(scheme: str, query: str) -> dict[str, tuple[str, ...]]:
    valid = _OPTIONS[scheme]
    chosen: dict[str, tuple[str, ...]] = {}
    for option, value in parse_qsl(query, keep_blank_values=True):
        if option not in valid:
            way_out = suggest(option, valid) if valid else "It takes none."
            raise OutputError(f"A {scheme} target has no option {option!r}. {way_out}")
        for word in map(str.strip, value.split(",")):
            if word not in valid[option]:
                raise OutputError(f"{option} cannot be {word!r}. {suggest(word, valid[option])}")
            chosen[option] = (*chosen.get(option, ()), word)
    return chosen
