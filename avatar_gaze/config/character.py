"""The parameters of the character: where it sits, how it speaks and what it makes of sound."""

from dataclasses import dataclass

from avatar_gaze.config.parameters import number

PLAIN_CONTROLS = {
    "Energy": "life.liveliness",
    "Head movement": "head.amount",
    "Size of turns": "engine.fov",
    "Reaction speed": "saccade.reaction_speed",
    "Eye contact": "life.eye_contact",
    "Follow the pointer": "life.pointer",
    "Voice": "speech.mouth",
    "Hearing": "hearing.alertness",
}
"""The few parameters that most users need, by the label that the viewer gives each."""


@dataclass(frozen=True)
class SeatConfig:
    """Where the avatar sits on the picture"""

    x: float = number(0.5, -1, 2, "widths", "From the picture's left edge to the avatar's eyes.")
    y: float = number(0.5, -1, 2, "heights", "From the picture's top edge to the avatar's eyes.")
    facing: float = number(
        0.6, 0, 0.9, "", "Off the middle, the share of a large turn left to the eyes, so that the face shows."
    )


@dataclass(frozen=True)
class SpeechConfig:
    """Speaking and listening"""

    mouth: float = number(1, 0, 2, "", "How wide the voice opens the mouth.")
    nods: float = number(1, 0, 3, "", "The size of the nods that come with speaking and listening.", was=0)
    watching: float = number(
        0, 0, 1, "", "The share of a talk in which it keeps watching, unless a mode is set.", was=1
    )


@dataclass(frozen=True)
class HearingConfig:
    """What sound does to the gaze"""

    alertness: float = number(
        1, 0, 2, "", "How readily a bang startles it, and a sound to one side turns it."
    )
    speaker: float = number(3, 0, 10, "", "How much more the face that moves with the speech counts.")
