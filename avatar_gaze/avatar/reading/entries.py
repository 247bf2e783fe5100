"""Typed reading of a glTF document's JSON. A wrong value is an error that names its place."""

import reprlib
from collections.abc import Collection, Sequence
from typing import Any, TypeVar

import numpy as np

from avatar_gaze.errors import AvatarError

T = TypeVar("T")

_LARGEST = 1e15  # the product of two fits a float32


def damaged(problem: str) -> AvatarError:
    return AvatarError(f"{problem}. The file is damaged: export or download it again.")


class Entry:
    """A JSON object. A getter without a default requires its key; null counts as absent."""

    def __init__(self, raw: dict[str, Any], place: str = "") -> None:
        self.raw, self.place = raw, place

    def __contains__(self, key: str) -> bool:
        return self.raw.get(key) is not None

    def __bool__(self) -> bool:
        return bool(self.raw)

    def child(self, key: str) -> "Entry":
        """An empty entry where there is none."""
        return Entry(self._typed(key, dict, "an object", {}), self._place_of(key))

    def children(self, key: str) -> list["Entry"]:
        items = self._typed(key, list, "a list", [])
        if not all(isinstance(item, dict) for item in items):
            raise self.wrong(key, "a list of objects")
        return [Entry(item, f"{self._place_of(key)}[{index}]") for index, item in enumerate(items)]

    def extension(self, *names: str) -> "Entry":
        """The first of these extensions that is present."""
        extensions = self.child("extensions")
        return extensions.child(next((name for name in names if name in extensions), names[0]))

    def extra(self, key: str) -> Any:
        """Extras follow no schema, so nothing in them is an error."""
        extras = self.raw.get("extras")
        return extras.get(key) if isinstance(extras, dict) else None

    def text(self, key: str, default: str | None = None) -> str:
        return self._typed(key, str, "text", default)

    def texts(self, key: str) -> list[str]:
        values = self._typed(key, list, "a list", [])
        if not all(isinstance(value, str) for value in values):
            raise self.wrong(key, "a list of names")
        return values

    def flag(self, key: str) -> bool:
        return self._typed(key, bool, "true or false", False)

    def number(self, key: str, default: float | None = None) -> float:
        value = self._value(key, default)
        if not is_number(value):
            raise self.wrong(key, "a finite number")
        return float(value)

    def numbers(self, key: str, default: Sequence[float]) -> np.ndarray:
        """As many as `default` has."""
        values = self._value(key, list(default))
        if not (isinstance(values, list) and len(values) == len(default) and all(map(is_number, values))):
            raise self.wrong(key, f"{len(default)} finite numbers")
        return np.array(values, float)

    def count(self, key: str, default: int | None = None) -> int:
        value = self._value(key, default)
        if not _is_index(value, 2**53):
            raise self.wrong(key, "a whole number, 0 or more")
        return int(value)

    def index(self, key: str, size: int) -> int:
        value = self._value(key, None)
        if not _is_index(value, size):
            raise self.wrong(key, f"an index below {size}")
        return int(value)

    def indices(self, key: str, size: int) -> list[int]:
        values = self._typed(key, list, "a list", [])
        if not all(_is_index(value, size) for value in values):
            raise self.wrong(key, f"indices below {size}")
        return [int(value) for value in values]

    def pick(self, key: str, items: Sequence[T]) -> T:
        return items[self.index(key, len(items))]

    def choice(self, key: str, valid: Collection[T], default: T | None = None) -> T:
        value = self._value(key, default)
        if not isinstance(value, str | int | float) or value not in valid:
            raise self.wrong(key, f"one of {', '.join(map(str, valid))}")
        return next(option for option in valid if option == value)

    def wrong(self, key: str, expected: str) -> AvatarError:
        found = reprlib.repr(self.raw[key]) if key in self else "missing"
        return damaged(f"{self._place_of(key)} is {found}, but should be {expected}")

    def _value(self, key: str, default: Any) -> Any:
        return self.raw[key] if key in self else default

    def _typed(self, key: str, kind: type[T], expected: str, default: T | None) -> T:
        value = self._value(key, default)
        if not isinstance(value, kind):
            raise self.wrong(key, expected)
        return value

    def _place_of(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < _LARGEST


def _is_index(value: Any, size: int) -> bool:
    return is_number(value) and value == int(value) and 0 <= value < size


def printable(name: str) -> str:
    """A name from a file, without anything that a terminal would obey."""
    return "".join(letter if letter.isprintable() else "?" for letter in name[:200])
