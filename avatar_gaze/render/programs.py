"""Compiles shaders once for each set of features, so that a part pays only for what it uses."""

import re
from collections.abc import Iterable

import moderngl

from avatar_gaze.common.resources import SHADERS
from avatar_gaze.errors import GraphicsError

_INCLUDE = re.compile(r'^#include "(.+)"$', re.MULTILINE)


class Programs:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._compiled: dict[tuple[str, str], moderngl.Program] = {}

    def get(self, name: str, features: Iterable[str] = ()) -> moderngl.Program:
        """The program of `name`.vert and `name`.frag, with a #define for each feature."""
        header = "#version 330 core\n" + "".join(f"#define {feature}\n" for feature in sorted(features))
        if (name, header) not in self._compiled:
            try:
                vertex, fragment = (header + _source(f"{name}.{stage}") for stage in ("vert", "frag"))
                self._compiled[name, header] = self._ctx.program(vertex, fragment)
            except moderngl.Error as error:
                raise GraphicsError(
                    f"The graphics driver refused a shader. Update the driver. It said: {error}"
                ) from error
        return self._compiled[name, header]

    def release(self) -> None:
        for program in self._compiled.values():
            program.release()


def _source(name: str) -> str:
    return _INCLUDE.sub(lambda match: _source(match[1]), (SHADERS / name).read_text("utf-8"))
