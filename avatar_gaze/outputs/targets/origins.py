"""Which web pages may use the WebSocket. Any site that the user visits can try to connect to loopback.

A browser names the page's site in the Origin header, and a page cannot forge it. Other programs send none.
"""

import logging
from collections.abc import Collection
from urllib.parse import urlsplit

from avatar_gaze.outputs.targets.serving import is_loopback

logger = logging.getLogger(__name__)

_MOST_NAMED = 50  # a site can make up any number of subdomains
_LONGEST_NAME = 200


class Origins:
    """Programs, pages served from loopback and the `named` origins are trusted. The rest are foreign."""

    def __init__(self, named: Collection[str]) -> None:
        self._named = named
        self._mentioned: set[tuple[str, bool]] = set()
        if "null" in named:
            logger.warning("origin=null lets in any site, since every sandboxed frame has that origin.")

    def is_foreign(self, origin: str | None) -> bool:
        return not (origin is None or origin.lower() in self._named or _is_loopback_page(origin))

    def admits(self, origin: str | None, is_strict: bool) -> bool:
        """Naming any origin makes it strict too. The user hears once of each foreign one."""
        if origin is None or not self.is_foreign(origin):
            return True
        is_admitted = not (is_strict or self._named)
        if (origin, is_admitted) not in self._mentioned and len(self._mentioned) < _MOST_NAMED:
            self._mentioned.add((origin, is_admitted))
            logger.warning(_notice(origin, is_admitted))
        return is_admitted


def _is_loopback_page(origin: str) -> bool:
    try:
        pieces = urlsplit(origin)
    except ValueError:
        return False
    return pieces.scheme in ("http", "https") and is_loopback(pieces.hostname)


def _notice(origin: str, is_admitted: bool) -> str:
    page = f"A web page with the origin {origin[:_LONGEST_NAME]!a}"
    if is_admitted:
        return (
            f"{page} is reading the poses. To let in only your own pages, add ?origin=SITE to the ws:// URL."
        )
    if origin == "null":
        return f"{page} was refused. If it is a file of yours, serve it from http://127.0.0.1."
    return f"{page} was refused. If it is yours, name it with ?origin= in the ws:// URL."
