"""GazeEngine: frame and time in, Pose out."""

import logging
from dataclasses import replace
from fractions import Fraction
from math import inf, isfinite

import numpy as np

from avatar_gaze.attention.focus import Request
from avatar_gaze.common.limits import check_picture_size
from avatar_gaze.config import Config
from avatar_gaze.engine.behaviour import Behaviour
from avatar_gaze.engine.perception import Perception
from avatar_gaze.errors import InputError
from avatar_gaze.percept import Percept
from avatar_gaze.pose import Event, Pose
from avatar_gaze.saliency.jit import kernels_are_cached

logger = logging.getLogger(__name__)

_Number = int | float | np.integer | np.floating | Fraction

LONGEST_RUN = 1e9  # seconds; a larger difference is a time in another unit


class GazeEngine:
    """Watches frames and moves a head. The same frames, times, config and seed give the same poses.

    `step` does everything. A live program can call its parts instead: `perceive` is the slow one, and may
    run on one thread while another, holding the program's lock, calls `advance` and `attend`.
    """

    def __init__(self, config: Config | None = None, seed: int = 0) -> None:
        if not isinstance(seed, int | np.integer):
            raise InputError(f"The seed must be a whole number, not {seed!r}.")
        self.seed: int = int(seed)
        self._behaviour = Behaviour(_checked_config(Config() if config is None else config), self.seed)
        self._perception: Perception | None = None
        self._origin: float | None = None
        self._pose = Pose(time=-inf)
        self._next_look = -inf

    @property
    def config(self) -> Config:
        """Assign a new one at any time; it acts at once."""
        return self._behaviour.config

    @config.setter
    def config(self, config: Config) -> None:
        self._behaviour.config = _checked_config(config)

    @property
    def percept(self) -> Percept | None:
        """What the engine saw last."""
        return self._behaviour.focus.percept

    def step(self, frame: np.ndarray, time: float) -> Pose:
        """The pose at `time` (seconds), when `frame` (RGB uint8, height x width x 3) comes into view."""
        _check_frame(frame)
        pose = self.advance(time)
        if self.wants_frame(time):
            self.attend(self.perceive(frame, time))
        return pose

    def advance(self, time: float) -> Pose:
        """The pose at `time`, with no new frame. The first pose is at rest."""
        if not isinstance(time, _Number) or not isfinite(time):
            raise InputError(f"The time must be a finite number of seconds, not {time!r}.")
        time = float(time)
        if time < self._pose.time:
            raise InputError(f"Time went back from {self._pose.time:g} to {time:g} s. Keep counting up.")
        if self._origin is None:
            self._origin = time
        if time - self._origin > LONGEST_RUN:
            raise InputError(f"The time {time:g} is decades after the first one. Give times in seconds.")
        self._pose = replace(self._behaviour.advance(time - self._origin), time=time)
        return self._pose

    def wants_frame(self, time: float) -> bool:
        """Whether `engine.max_rate` allows another frame yet."""
        return time >= self._next_look - 1e-6 or not self.config.engine.max_rate

    def perceive(self, frame: np.ndarray, time: float) -> Percept:
        """Compute a frame's maps. Nothing moves until they are passed to `attend`."""
        _check_frame(frame)
        config, pose = self.config, self._pose
        if config.engine.max_rate:
            period = 1 / config.engine.max_rate
            self._next_look = max(self._next_look, time - period / 2) + period
        gaze, focus = (pose.gaze_x, pose.gaze_y), (pose.attention_x, pose.attention_y)
        if self._perception is None or self._perception.shape != frame.shape[:2]:
            self._perception = Perception(*frame.shape[:2])
        return self._perception(frame, float(time), gaze, focus, config)

    def attend(self, percept: Percept | None) -> None:
        """Let a percept guide attention from now on. With None there is no picture, and the avatar idles."""
        self._behaviour.see(percept)

    def forget(self) -> None:
        """Take the next frame as a new scene, as after a seek."""
        if self._perception:
            self._perception.forget()
        self._next_look = -inf

    def look_at(self, x: float, y: float, strength: float = 1.0, duration: float = 1.0) -> None:
        """Draw the gaze to a point, in fractions of the picture, for `duration` seconds.

        A `strength` of 1 overrides the picture; 0.5 is as strong as the most salient thing in it.
        A later call replaces this one.
        """
        for name, value in (("x", x), ("y", y), ("strength", strength)):
            if not isinstance(value, _Number) or not 0 <= value <= 1:
                raise InputError(f"look_at: {name} must be a fraction from 0 to 1, not {value!r}.")
        if not isinstance(duration, _Number) or not duration >= 0:
            raise InputError(f"look_at: duration must be 0 or more seconds, not {duration!r}.")
        age = 0.0 if self._origin is None else self._pose.time - self._origin
        request = Request((float(x), float(y)), float(strength), age + duration)
        self._behaviour.focus.request(request if strength else None)

    def pop_events(self) -> list[Event]:
        """The saccades and blinks that have ended since the last call. Only the newest 1000 wait."""
        origin, waiting = self._origin or 0.0, self._behaviour.events
        ended = [event for event in waiting if origin + event.end <= self._pose.time]
        for event in ended:
            waiting.remove(event)
        return [replace(event, start=origin + event.start, end=origin + event.end) for event in ended]


def warm_up() -> None:
    """Load the kernels now, or compile them on a first start, so that no frame has to wait for it."""
    if not kernels_are_cached():
        logger.info("Compiling the model for this computer. This happens once, and takes under a minute.")
    engine = GazeEngine(Config().updated({"fovea.enabled": True, "channels.motion": 1, "faces.weight": 0}))
    for second in range(2):
        engine.step(np.zeros((48, 64, 3), np.uint8), second)


def _checked_config(config: Config) -> Config:
    if not isinstance(config, Config):
        raise InputError(f"Expected a Config, such as Config.preset('paper'), not {type(config).__name__}.")
    return config


def _check_frame(frame: np.ndarray) -> None:
    if not isinstance(frame, np.ndarray):
        raise InputError(f"A frame must be a NumPy array of RGB uint8, not {type(frame).__name__}.")
    if frame.ndim != 3 or frame.shape[2] != 3 or frame.size == 0:
        raise InputError(f"A frame must have the shape (height, width, 3), in RGB order, not {frame.shape}.")
    check_picture_size("The frame", frame.shape[1], frame.shape[0])
    if frame.dtype != np.uint8:
        raise InputError(f"A frame must be uint8, from 0 to 255, not {frame.dtype}.")
