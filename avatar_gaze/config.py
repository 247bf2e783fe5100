"""Every parameter, declared once with its unit, range and help.

The declared defaults are the preset `natural`; `presets` holds the others.
"""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from difflib import get_close_matches
from typing import Any

from avatar_gaze.errors import ConfigError, suggest
from avatar_gaze.feature_names import MAP_NAMES
from avatar_gaze.parameters import (
    Region,
    choice,
    count,
    declared_in,
    file_path,
    number,
    region_list,
    switch,
    weight_table,
)
from avatar_gaze.presets import PRESETS


@dataclass(frozen=True)
class EngineConfig:
    """Field of view and cost"""

    fov: float = number(90, 10, 140, "deg", "The angle that the picture's width stands for.")
    max_rate: float = number(0, 0, 240, "Hz", "Look at no more frames a second than this. 0 looks at all.")
    threads: int = count(1, 1, 8, "", "Threads that share the feature maps. Poses do not depend on it.")


@dataclass(frozen=True)
class FoveaConfig:
    """Blur away from the gaze"""

    enabled: bool = switch(False, "See sharply only around the gaze, which closes the loop.")
    diameter: float = number(5, 1, 40, "deg", "The sharp disc at the gaze.")
    falloff: float = number(5, 1, 30, "deg", "The distance over which the blur widens by one pixel.")


@dataclass(frozen=True)
class SaliencyConfig:
    """Feature maps"""

    size: int = count(640, 0, 8192, "px", "The picture's longer side at scale 0. 0 keeps its own size.")
    first_scale: int = count(
        2, 0, 2, "", "Enter the pyramid at this scale. Each step is cheaper and coarser."
    )
    rate: float = number(10, 0, 240, "Hz", "Renew the maps no more often than this. 0 is on every frame.")
    combination: str = choice("iterative", ("naive", "global", "iterative"), "How each map is normalised.")
    reduce_first: bool = switch(True, "Normalise each map at scale 4, not at its own. Much cheaper.")
    split_colours: bool = switch(
        False, "Normalise red-on-green and green-on-red apart, so that each pops out."
    )
    yellow: str = choice("2003", ("1998", "2003"), "Which paper's formula for yellow to use.")
    motion_from: str = choice("intensity", ("intensity", "gabor"), "The input of the Reichardt detectors.")
    noise_floor: float = number(3, 0.01, 50, "grey levels", "A feature map with less range is blank.")
    weights: tuple[tuple[str, float], ...] = weight_table(MAP_NAMES, "Trained weights of the feature maps.")


@dataclass(frozen=True)
class CompetitionConfig:
    """The iterative normalisation"""

    iterations: int = count(3, 0, 30, "", "Rounds of the difference of Gaussians. More leave fewer peaks.")
    excitation: float = number(0.5, 0, 0.8, "", "The gain of the narrow Gaussian, c_ex.")
    inhibition: float = number(1.5, 0, 3, "", "The gain of the broad Gaussian, c_inh.")
    excitation_width: float = number(0.02, 0.005, 0.08, "widths", "The narrow Gaussian's sigma.")
    inhibition_width: float = number(0.25, 0.1, 1, "widths", "The broad Gaussian's sigma.")
    bias: float = number(0.02, 0.001, 0.2, "", "Taken from every cell in every round, C_inh.")


@dataclass(frozen=True)
class ChannelsConfig:
    """Each channel's weight in the saliency map"""

    intensity: float = number(0.25, 0, 4, "", "Light on dark, and dark on light.")
    colour: float = number(1, 0, 4, "", "Red against green, and blue against yellow.")
    orientation: float = number(0.25, 0, 4, "", "Edges that differ from their surround.")
    flicker: float = number(0, 0, 4, "", "Change from one frame to the next.")
    motion: float = number(0, 0, 4, "", "Reichardt motion detectors.")


@dataclass(frozen=True)
class RelevanceConfig:
    """Preference for places that change"""

    floor: float = number(1, 0, 1, "", "The relevance of a still place. 1 turns the preference off.")
    memory: float = number(
        0.116, 0.02, 5, "s", "The time constant of the average that change is measured from."
    )
    saturation: float = number(20, 1, 100, "grey levels", "The change that gives full relevance.")


@dataclass(frozen=True)
class RegionsConfig:
    """Places to ignore or favour"""

    ignore: tuple[Region, ...] = region_list("Boxes that are never looked at.")
    favour: tuple[Region, ...] = region_list("Boxes that draw the gaze.")
    strength: float = number(3, 0, 10, "", "How much more a favoured box counts. Above 4 it always wins.")


@dataclass(frozen=True)
class CuesConfig:
    """What draws the gaze"""

    enabled: bool = switch(
        True, "Use these cues, the faces, the camera and the centre. Off is saliency alone."
    )
    movers: float = number(1, 0, 4, "", "The weight of things that move against the scene.")
    saliency: float = number(0.5, 0, 4, "", "The weight of the saliency map.")
    onsets: float = number(5, 0, 10, "", "The weight of a thing that has just appeared.")
    spread: float = number(0.05, 0, 0.15, "widths", "The blur that merges a thing's parts into one peak.")
    pull: float = number(0.25, 0, 2, "", "The advantage of the present target, which stops dithering.")
    habituation: float = number(0.9, 0, 1, "", "How far a place fades while it keeps changing.")
    habituation_time: float = number(3, 0.5, 60, "s", "How long that takes.")
    exploring: float = number(
        0.88, 0, 0.95, "", "How far a thing in a still scene fades while it is watched."
    )


@dataclass(frozen=True)
class FacesConfig:
    """Faces"""

    weight: float = number(3.5, 0, 10, "", "How strongly they draw the gaze. 0 also stops the search.")
    talking: float = number(0.7, 0, 1, "", "The share of that which a face earns by talking or moving.")
    rate: float = number(
        2.2, 0.1, 30, "Hz", "Searches a second; fewer below 24 fps. Faces are tracked in between."
    )
    model: str = file_path("A YuNet ONNX file, to use instead of OpenCV's cascades.")


@dataclass(frozen=True)
class CameraConfig:
    """What the camera does, and the scene does not"""

    motion: bool = switch(True, "Measure movement against the camera's own pan, roll and zoom.")
    exposure: bool = switch(True, "Ignore changes of exposure, and sensor noise.")
    cuts: bool = switch(True, "Take a fresh look after a cut.")
    letterbox: bool = switch(True, "Ignore black bars.")


@dataclass(frozen=True)
class CentreConfig:
    """Preference for the middle of the picture"""

    prior: float = number(0.8, 0, 1, "", "How far things fade toward the edges.")
    width: float = number(0.22, 0.05, 1, "widths", "The sigma of that fading.")
    crowd: float = number(0.25, 0, 2, "", "The pull of the middle itself, when no mover stands out.")
    travel: float = number(0.8, 0, 4, "", "Its pull when the camera travels forward, as in a race.")
    lead: float = number(0.08, 0, 0.3, "widths", "How far the middle shifts in the direction of a pan.")


@dataclass(frozen=True)
class AttentionConfig:
    """Leaky integrators and winner-take-all"""

    memory: float = number(0.06, 0.01, 1, "s", "The time constant of the saliency map's neurons.")
    threshold: float = number(0.1, 0.02, 0.9, "", "The charge at which a place wins. Higher is slower.")
    baseline: float = number(
        0, 0, 0.9, "", "Input that every salient place gets, which evens out shift times."
    )
    inhibition_of_return: bool = switch(False, "Keep attention from going back. Always on in a scan.")
    inhibition_time: float = number(0.55, 0.05, 60, "s", "How long an attended place is silenced.")
    focus_radius: float = number(1 / 6, 0.01, 0.5, "shorter sides", "The disc that is attended and silenced.")
    proximity: float = number(0.05, 0, 1, "", "Preference for a next place that is near the silenced one.")


@dataclass(frozen=True)
class SaccadeConfig:
    """Saccades"""

    reaction_speed: float = number(1, 0.2, 3, "", "How quickly attention and the eyes answer the picture.")
    shifts: int = count(4, 1, 16, "", "Covert shifts that must agree before the eyes follow.")
    cluster: float = number(10, 1, 40, "deg", "How close to each other those shifts must be.")
    min_distance: float = number(5, 1, 30, "deg", "How far from the gaze they must be.")
    rest: float = number(0.23, 0, 2, "s", "The typical rest before the eyes go to a new target.")
    top_speed: float = number(520, 100, 900, "deg/s", "The eyes' peak speed in the largest saccades.")
    speed_knee: float = number(5.5, 2, 20, "deg", "The amplitude at which they reach 63% of that.")
    undershoot: float = number(0.02, 0, 0.2, "", "The share of the way left to a corrective saccade.")
    counter_rotation: bool = switch(
        True, "The eyes arrive first, then hold the gaze while the head finishes."
    )
    suppression: bool = switch(True, "Empty the saliency map during a saccade.")


@dataclass(frozen=True)
class PursuitConfig:
    """Smooth pursuit"""

    enabled: bool = switch(True, "Follow small shifts of attention smoothly.")
    stiffness: float = number(80, 1, 100_000, "1/s^2", "The spring that pulls the gaze to its target.")
    friction: float = number(25, 5, 10_000, "1/s", "The friction on the gaze.")
    prediction: float = number(1, 0, 1, "", "The share of the target's own velocity that the eyes take on.")
    lead: float = number(0.07, 0, 0.5, "s", "Aim this far ahead of a moving target.")
    min_speed: float = number(2.5, 0, 30, "deg/s", "Slower targets are fixated.")


@dataclass(frozen=True)
class HeadConfig:
    """The head's part in looking"""

    amount: float = number(1, 0, 1, "", "How much the head moves. 0 moves the eyes alone.")
    continuous_share: bool = switch(True, "Its share of a saccade rises from 0 instead of jumping.")
    delay: float = number(0.03, 0, 0.3, "s", "How long after the eyes it starts.")
    speed_slope: float = number(3.9, 0, 20, "1/s", "Peak speed gained for each degree that it turns.")
    base_speed: float = number(16, 5, 100, "deg/s", "Peak speed in the smallest turn.")
    pursuit_share: float = number(0.5, 0, 1, "", "Its share of smooth pursuit.")
    stiffness: float = number(40, 1, 100_000, "1/s^2", "The spring by which it follows pursuit.")
    friction: float = number(13, 5, 10_000, "1/s", "The friction on it.")
    recentring: float = number(0.4, 0, 5, "1/s", "How fast it turns toward the gaze, to recentre the eyes.")
    roll: float = number(0.08, -0.3, 0.3, "", "Degrees of tilt for each degree of turn.")


@dataclass(frozen=True)
class LifeConfig:
    """Small movements"""

    liveliness: float = number(1, 0, 2, "", "Scales glances, microsaccades, drift and sway. 0 is stillness.")
    glance_rate: float = number(1.8, 0, 4, "Hz", "How often the eyes move about on one target.")
    glance_size: float = number(
        1.1, 0, 6, "deg", "How far from its middle they look while something happens."
    )
    microsaccade: float = number(0.2, 0, 0.5, "deg", "How far they look when nothing does.")
    drift: float = number(0.12, 0, 1, "deg", "The slow wander of the eyes.")
    sway: float = number(1.2, 0, 5, "deg", "The slow wander of the head.")
    eye_contact: float = number(0, 0, 30, "1/min", "How often it looks straight ahead, at the viewer.")


@dataclass(frozen=True)
class BlinkConfig:
    """Blinks"""

    timing: str = choice("human", ("human", "paper"), "At the rate below, or by the 2003 paper's rules.")
    rate: float = number(13, 0, 60, "1/min", "Blinks in steady viewing.")
    with_shifts: float = number(0.7, 0, 1, "", "The chance that a large gaze shift brings a blink forward.")
    duration: float = number(0.15, 0.08, 0.5, "s", "How long attention cannot shift.")
    reopening: float = number(0.12, 0, 0.5, "s", "Further time that the lids take to open.")


@dataclass(frozen=True)
class BrowConfig:
    """Brows"""

    full_pitch: float = number(25, 5, 90, "deg", "The upward eye angle that raises the brows fully.")
    surprise: float = number(0.8, 0, 1, "", "How far a sudden onset raises them.")


@dataclass(frozen=True)
class LimitsConfig:
    """Joint limits, to either side"""

    eye_yaw: float = number(40, 0, 60, "deg", "The eyes, left and right.")
    eye_pitch: float = number(30, 0, 45, "deg", "The eyes, up and down.")
    head_yaw: float = number(60, 0, 80, "deg", "The head, left and right.")
    head_pitch: float = number(35, 0, 60, "deg", "The head, up and down.")
    head_roll: float = number(10, 0, 30, "deg", "The head's tilt.")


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
