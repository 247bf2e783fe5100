"""Every parameter, declared once with its unit, range and help; and the presets.

The declared defaults are the preset `natural`.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any

from avatar_gaze.errors import ConfigError, suggest
from avatar_gaze.parameters import (
    Region,
    choice,
    count,
    declared_in,
    number,
    region_list,
    switch,
)


@dataclass(frozen=True)
class EngineConfig:
    """Field of view and cost"""

    fov: float = number(90, 10, 140, "deg", "The angle that the picture's width stands for.")
    max_rate: float = number(0, 0, 240, "Hz", "Look at no more frames a second than this. 0 looks at all.")
    threads: int = count(1, 1, 8, "", "Threads that share the feature maps. Poses do not depend on it.")


@dataclass(frozen=True)
class SaliencyConfig:
    """Feature maps and their competition"""

    combination: str = choice("iterative", ("naive", "global", "iterative"), "How maps are normalised.")


@dataclass(frozen=True)
class RegionsConfig:
    """Places to ignore or favour"""

    ignore: tuple[Region, ...] = region_list("Boxes that are never looked at.")
    favour: tuple[Region, ...] = region_list("Boxes that draw the gaze.")


@dataclass(frozen=True)
class PursuitConfig:
    """Smooth pursuit"""

    enabled: bool = switch(True, "Follow small shifts of attention smoothly.")


@dataclass(frozen=True)
class HeadConfig:
    """The head's part in a gaze shift"""

    amount: float = number(1, 0, 1.5, "", "How much the head joins in. 0 moves the eyes alone.")


@dataclass(frozen=True)
class Config:
    """All settings, immutable and always valid. `Config()` is the preset `natural`."""

    engine: EngineConfig = field(default_factory=EngineConfig)
    saliency: SaliencyConfig = field(default_factory=SaliencyConfig)
    regions: RegionsConfig = field(default_factory=RegionsConfig)
    pursuit: PursuitConfig = field(default_factory=PursuitConfig)
    head: HeadConfig = field(default_factory=HeadConfig)

    def __post_init__(self) -> None:
        for key, parameter in PARAMETERS.items():
            parameter.checked(self[key])

    @classmethod
    def preset(cls, name: str) -> "Config":
        word = str(name).lower()
        if word not in PRESETS:
            raise ConfigError(f"There is no preset {name!r}. {suggest(word, PRESETS)}")
        return cls().updated(PRESETS[word])

    def __getitem__(self, key: str) -> Any:
        section, name = _known(key).split(".")
        return getattr(getattr(self, section), name)

    def updated(self, values: Mapping[str, Any]) -> "Config":
        """A copy with `{"section.name": value}` or `{"section": {"name": value}}` applied."""
        sections = {section: getattr(self, section) for section in SECTIONS}
        for key, value in _flattened(values).items():
            section, name = key.split(".")
            sections[section] = replace(sections[section], **{name: PARAMETERS[key].checked(value)})
        return Config(**sections)

    def to_dict(self) -> dict[str, dict[str, Any]]:
        """`{"section": {"name": value}}` in JSON's types; `updated` reads it back."""
        sections = asdict(self)
        for key, parameter in PARAMETERS.items():
            section, name = key.split(".")
            if parameter.kind == "regions":
                sections[section][name] = [list(region) for region in self[key]]
            elif parameter.kind == "weights":
                sections[section][name] = dict(self[key])
        return sections


SECTIONS = {section.name: section.default_factory for section in fields(Config)}
PARAMETERS = declared_in(SECTIONS)

PRESETS: dict[str, dict[str, Any]] = {"natural": {}, "paper": {}, "itti1998": {}, "itti1999": {}}


def _known(key: str) -> str:
    word = key.strip().lower().replace("-", "_")
    if word in PARAMETERS:
        return word
    section = word.partition(".")[0]
    candidates = [known for known in PARAMETERS if known.startswith(f"{section}.")] or PARAMETERS
    raise ConfigError(f"There is no parameter {key!r}. {suggest(word, candidates)}")


def _flattened(values: Mapping[str, Any]) -> dict[str, Any]:
    flat = {}
    for outer, value in values.items():
        is_section = isinstance(value, Mapping) and "." not in outer
        entries = (
            {f"{outer}.{name}": inner for name, inner in value.items()} if is_section else {outer: value}
        )
        for key, entry in entries.items():
            if _known(key) in flat:
                raise ConfigError(f"{_known(key)} is given twice. Keep one.")
            flat[_known(key)] = entry
    return flat
