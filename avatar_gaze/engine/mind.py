"""What the avatar wants to look at, besides the picture: a sound, a speaker, the audience, the pointer."""

from math import dist, inf
from random import Random

from avatar_gaze.attention.bumps import Point
from avatar_gaze.attention.conversation import AUDIENCE, Conversation, Mode
from avatar_gaze.attention.focus import Request
from avatar_gaze.attention.regions import nearest_allowed
from avatar_gaze.attention.speakers import Speakers
from avatar_gaze.common.geometry import Pinhole
from avatar_gaze.config import Config
from avatar_gaze.engine.ears import Ears
from avatar_gaze.engine.voice import Voice
from avatar_gaze.percept import Percept

# By taste.
_SOUND_REACH = 0.4  # widths from the picture's middle to a sound that is wholly on one side
_POINTER_MOVE, _POINTER_HOLD = 0.005, 1.2  # in fractions of the picture, and seconds
_AGREEING_NOD = 0.3  # the strength of a nod when a phrase ends
_BETWEEN_NODS = 3.0, 8.0  # seconds, at least
_FACES_REMEMBERED = 5.0  # seconds
_BLANK = 1e-6


class Mind:
    def __init__(self, seed: int) -> None:
        self.voice = Voice(Random(f"stresses {seed}"))
        self.ears = Ears()
        self.conversation = Conversation(Random(f"conversation {seed}"))
        self.directed: Mode | None = None  # the host's mode; without one it follows from the sound
        self.nod = 0.0  # the strength of a listener's nod, for one beat
        self._random = Random(f"agreeing {seed}")
        self._speakers = Speakers()
        self._percept: Percept | None = None
        self._is_blank: bool | None = None  # found out when it matters
        self._pointer: Point | None = None
        self._pointed_at = self._next_nod = self._saw_faces_at = -inf

    @property
    def mode(self) -> Mode:
        if self.directed:
            return self.directed
        return "speaking" if self.voice.is_speaking else "listening" if self.ears.hears_talk else "watching"

    def point(self, pointer: Point | None, time: float) -> None:
        if pointer is None or self._pointer is None or dist(pointer, self._pointer) > _POINTER_MOVE:
            self._pointer, self._pointed_at = pointer, time

    def see(self, percept: Percept | None, config: Config) -> Percept | None:
        """The percept, with whoever is heard talking made to stand out."""
        self._percept, self._is_blank = percept, None
        if percept and self.ears.hears_talk and config.hearing.speaker:
            return self._speakers.favoured(percept, self.ears.speech, config.hearing.speaker)
        self._speakers.forget()
        return percept

    def step(self, time: float, view: Pinhole, config: Config) -> Request | None:
        """What it wants to look at during this beat, if anything."""
        if self.voice.track.is_in_use:
            self.voice.step(time)
        if self.ears.track.is_in_use:
            self.ears.step(time, self.voice, config.hearing)
        if self._percept and self._percept.faces:
            self._saw_faces_at = time
        mode = self.mode
        look = self.conversation.step(time, mode, self._share_of_watching(time, mode, config))
        self.nod = self._agreement(time, config) if look == AUDIENCE and self.ears.phrase_has_ended else 0.0

        ignored = config.regions.ignore
        if self.ears.side:
            return Request(nearest_allowed((0.5 + _SOUND_REACH * self.ears.side, 0.5), ignored), 1.0, inf)
        if look is not None:
            return Request(view.point_at(look.real, look.imag), 1.0, inf)
        pointer = self._pointer if time < self._pointed_at + _POINTER_HOLD else None
        if pointer and config.life.pointer and nearest_allowed(pointer, ignored) == pointer:
            return Request(pointer, config.life.pointer, inf)
        return None

    def _share_of_watching(self, time: float, mode: Mode, config: Config) -> float:
        if mode == "watching":
            return 0.0 if config.life.looks_about and self._sees_nothing() else 1.0
        if self.directed:
            return 0.0
        if mode == "listening" and time < self._saw_faces_at + _FACES_REMEMBERED:
            return 1.0  # the talk is theirs, and watching them is how it listens
        share = config.speech.watching
        return 0.0 if 0 < share < 1 and self._sees_nothing() else share

    def _sees_nothing(self) -> bool:
        if self._is_blank is None:
            self._is_blank = self._percept is None or float(self._percept.drive.max()) < _BLANK
        return self._is_blank

    def _agreement(self, time: float, config: Config) -> float:
        if time < self._next_nod or self.mode != "listening":
            return 0.0
        self._next_nod = time + self._random.uniform(*_BETWEEN_NODS)
        return min(_AGREEING_NOD * config.speech.nods * config.head.amount * config.life.liveliness, 1.0)
