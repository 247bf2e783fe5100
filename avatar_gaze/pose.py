"""Pose and Take: the only things that leave the engine."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

State = Literal["fixation", "saccade", "pursuit"]


@dataclass(frozen=True, slots=True)
class Pose:
    """The avatar at one instant. `Pose()` is at rest.

    Angles are degrees, as in `geometry`. The head's are its whole turn, the neck's and the chest's included;
    the eyes' are relative to the head. Weights run from 0 to 1, and the mouth's five sum to at most 1. Points
    are fractions of the picture's width and height from its top left.
    """

    time: float = 0.0
    head_yaw: float = 0.0
    head_pitch: float = 0.0
    head_roll: float = 0.0
    eye_yaw: float = 0.0
    eye_pitch: float = 0.0
    blink: float = 0.0
    brow: float = 0.0
    gaze_x: float = 0.5
    gaze_y: float = 0.5
    attention_x: float = 0.5
    attention_y: float = 0.5
    state: State = "fixation"
    mouth_aa: float = 0.0
    mouth_ih: float = 0.0
    mouth_ou: float = 0.0
    mouth_ee: float = 0.0
    mouth_oh: float = 0.0
    breath: float = 0.0
    chest_yaw: float = 0.0

    def mirrored(self) -> "Pose":
        """The motion that watches the mirrored picture."""
        return replace(
            self,
            head_yaw=0.0 - self.head_yaw,
            head_roll=0.0 - self.head_roll,
            eye_yaw=0.0 - self.eye_yaw,
            chest_yaw=0.0 - self.chest_yaw,
            gaze_x=1.0 - self.gaze_x,
            attention_x=1.0 - self.attention_x,
        )


CURVES = tuple(curve.name for curve in fields(Pose))
MOUTH_CURVES = ("mouth_aa", "mouth_ih", "mouth_ou", "mouth_ee", "mouth_oh")  # VRM's ah, ee, oo, eh and oh


@dataclass(frozen=True, slots=True)
class Event:
    """A saccade or a blink. Times are seconds; only a saccade has an amplitude, in degrees."""

    type: Literal["saccade", "blink"]
    start: float
    end: float
    amplitude: float | None = None


@dataclass(frozen=True)
class SourceInfo:
    """What a take watched: the picture as displayed, and the degrees that its width stands for."""

    width: int
    height: int
    fov: float
    kind: str


@dataclass
class Take:
    """Evenly spaced poses from time 0, with what it takes to make them again."""

    fps: float
    source: SourceInfo
    poses: Sequence[Pose]
    events: Sequence[Event] = ()
    seed: int = 0
    config: dict[str, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.poses)

    def __iter__(self) -> Iterator[Pose]:
        return iter(self.poses)

    @property
    def duration(self) -> float:
        """Seconds; each sample lasts one period."""
        return len(self.poses) / self.fps

    def curve(self, name: str) -> list[Any]:
        """One attribute of every pose."""
        return [getattr(pose, name) for pose in self.poses]

    def mirrored(self) -> "Take":
        return replace(self, poses=[pose.mirrored() for pose in self.poses])
