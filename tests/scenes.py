"""Drawn scenes, and watching them. A scene is a function from seconds to a frame."""

import cv2
import numpy as np

from avatar_gaze import Config, GazeEngine, Take
from avatar_gaze.common.geometry import Pinhole
from avatar_gaze.pose import SourceInfo

WIDTH, HEIGHT = 320, 240
VIEW = Pinhole(90, WIDTH / HEIGHT)
GREEN, RED, WHITE = (40, 220, 60), (230, 40, 40), (250, 250, 250)

# Time, x, y: two rows with one time are a jump.
FIGURE_2 = [(0, 0.5, 0.5), (1.5, 0.5, 0.5), (1.5, 0.79, 0.5), (3, 0.79, 0.5), (8, 0.25, 0.5), (10, 0.25, 0.5)]
FIGURE_4 = [
    *[(time, 0.25, 0.25) for time in (0, 1.5)],
    *[(time, 0.8, 0.2) for time in (1.5, 3)],
    *[(time, 0.75, 0.8) for time in (3, 4.5)],
    *[(time, 0.45, 0.65) for time in (4.5, 5.5)],
    *[(time, 0.15, 0.8) for time in (9, 9.5)],
    *[(time, 0.45, 0.15) for time in (9.5, 10.5)],
    *[(time, 0.7, 0.5) for time in (14, 14.5)],
]


def plain(grey=60):
    return np.full((HEIGHT, WIDTH, 3), grey, np.uint8)


def mottled(seed=0, width=WIDTH):
    noise = np.random.default_rng(seed).integers(50, 170, (HEIGHT // 8, width // 8, 3), np.uint8)
    return cv2.resize(noise // 3 + noise[..., :1] // 3 * 2, (width, HEIGHT), interpolation=cv2.INTER_CUBIC)


def disc(frame, point, colour=GREEN, radius=9):
    """A copy of `frame` with a disc on it."""
    centre = [round((at * side - 0.5) * 16) for at, side in zip(point, frame.shape[1::-1], strict=True)]
    return cv2.circle(frame.copy(), centre, radius * 16, colour, -1, cv2.LINE_AA, 4)


def portrait(frame, point, mouth=0.0, size=26):
    """A copy of `frame` with a soft cartoon face on it, which is enough for the cascade."""
    x, y = point[0] * frame.shape[1], point[1] * frame.shape[0]
    face = frame.copy()

    def oval(across, down, wide, tall, shade):
        box = (x + across * size, y + down * size), (2 * wide * size, 2 * tall * size), 0
        cv2.ellipse(face, box, (shade, 0.88 * shade, 0.8 * shade), -1, cv2.LINE_AA)

    oval(0, 0, 0.95, 1.25, 190)
    for side in (-1, 1):
        oval(0.4 * side, -0.25, 0.3, 0.2, 130)
        oval(0.4 * side, -0.22, 0.18, 0.09, 50)
        oval(0.4 * side, -0.48, 0.28, 0.06, 80)
    oval(0, 0.05, 0.1, 0.3, 215)
    oval(0, 0.33, 0.2, 0.07, 120)
    oval(0, 0.66, 0.34, 0.08 + 0.1 * mouth, 90)
    return np.where((face != frame).any(axis=2, keepdims=True), cv2.GaussianBlur(face, (0, 0), 1.2), frame)


def along(path, time):
    times, xs, ys = np.transpose(path)
    return float(np.interp(time, times, xs)), float(np.interp(time, times, ys))


def disc_on(path):
    return lambda time: disc(plain(), along(path, time))


def watched(scene, seconds, settings=None, preset="natural", fps=30, samples=1, seed=0, engine=None):
    """The take of watching `scene`, with `samples` poses for each frame."""
    engine = engine or GazeEngine(Config.preset(preset).updated(settings or {}), seed)
    poses = []
    for index in range(round(seconds * fps * samples)):
        time = index / (fps * samples)
        poses.append(engine.advance(time) if index % samples else engine.step(scene(time), time))
    return Take(fps * samples, SourceInfo(WIDTH, HEIGHT, 90, "video"), poses, engine.pop_events())


def between(take, start, end=np.inf):
    return [pose for pose in take if start <= pose.time < end]


def events(take, kind, start=0.0, end=np.inf):
    return [event for event in take.events if event.type == kind and start <= event.start < end]


def miss(pose, point):
    """The degrees between the gaze and a point of the picture."""
    return abs(complex(*VIEW.angles_at(pose.gaze_x, pose.gaze_y)) - complex(*VIEW.angles_at(*point)))


def share_on(poses, target, within=5):
    """The share of `poses` that look at `target`: a point, or a function from time to one."""
    return np.mean([miss(pose, target(pose.time) if callable(target) else target) < within for pose in poses])
