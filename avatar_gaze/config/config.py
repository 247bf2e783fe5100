"""Config: the sections as one checked, immutable whole.

The declared defaults are the preset `natural`; `presets` holds the others.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from difflib import get_close_matches
from typing import Any

from avatar_gaze.config.moving import (
    BlinkConfig,
    BrowConfig,
    HeadConfig,
    LifeConfig,
    LimitsConfig,
    PursuitConfig,
    SaccadeConfig,
)
from avatar_gaze.config.parameters import (
    declared_in,
)
from avatar_gaze.config.presets import PRESETS
from avatar_gaze.config.seeing import (
    AttentionConfig,
    CameraConfig,
    CentreConfig,
    ChannelsConfig,
    CompetitionConfig,
    CuesConfig,
    EngineConfig,
    FacesConfig,
    FoveaConfig,
    RegionsConfig,
    RelevanceConfig,
    SaliencyConfig,
)
from avatar_gaze.errors import ConfigError, suggest


@dataclass(frozen=True)
class Config:
    """All settings, immutable and always valid. `Config()` is the preset `natural`."""

    head: HeadConfig = field(default_factory=HeadConfig)
    life: LifeConfig = field(default_factory=LifeConfig)
    saccade: SaccadeConfig = field(default_factory=SaccadeConfig)
    pursuit: PursuitConfig = field(default_factory=PursuitConfig)
    blink: BlinkConfig = field(default_factory=BlinkConfig)
    brow: BrowConfig = field(default_factory=BrowConfig)
    limits: LimitsConfig = field(default_factory=LimitsConfig)
    regions: RegionsConfig = field(default_factory=RegionsConfig)
    cues: CuesConfig = field(default_factory=CuesConfig)
    faces: FacesConfig = field(default_factory=FacesConfig)
    centre: CentreConfig = field(default_factory=CentreConfig)
    camera: CameraConfig = field(default_factory=CameraConfig)
    channels: ChannelsConfig = field(default_factory=ChannelsConfig)
    relevance: RelevanceConfig = field(default_factory=RelevanceConfig)
    attention: AttentionConfig = field(default_factory=AttentionConfig)
    fovea: FoveaConfig = field(default_factory=FoveaConfig)
    saliency: SaliencyConfig = field(default_factory=SaliencyConfig)
    competition: CompetitionConfig = field(default_factory=CompetitionConfig)
    engine: EngineConfig = field(default_factory=EngineConfig)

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


def _known(key: str) -> str:
    word = key.strip().lower().replace("-", "_")
    if word in PARAMETERS:
        return word
    section = word.partition(".")[0]
    candidates = [known for known in PARAMETERS if known.startswith(f"{section}.")]
    close = candidates or get_close_matches(word, PARAMETERS, n=1)
    advice = suggest(word, close) if close else f"Its section must be one of {', '.join(SECTIONS)}."
    raise ConfigError(f"There is no parameter {key!r}. {advice}")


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
