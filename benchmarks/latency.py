"""Time from a captured frame to its pose, also under a slow engine, and the processor time of idling.

    python benchmarks/latency.py [SOURCE] [--seconds 10]

A stand-in camera repeats the first frames of SOURCE at 640x480, so a real camera's own delay is not counted.
Needs Linux, for each thread's processor time.
"""

import argparse
import bisect
import itertools
import logging
import threading
import time
from collections.abc import Iterator
from unittest.mock import patch

import cv2
import numpy as np

from avatar_gaze import Config, Frame, GazeEngine, LivePipeline, Source, open_source
from avatar_gaze.engine import warm_up
from avatar_gaze.engine.perception import working_size
from avatar_gaze.errors import SourceError
from avatar_gaze.percept import Percept

SIZE = 640, 480
CAMERA_FPS = 29.9  # drifts against the outputs' 60 Hz, as a real camera does, so that every phase is met
SLOW_ENGINE = 0.2  # seconds added to each frame


class Replay(Source):
    """Pictures from memory, as a file of any length."""

    def __init__(self, pictures: list[np.ndarray], count: int | None = None) -> None:
        self._pictures, self._count = pictures, count

    def frames(self) -> Iterator[Frame]:
        for index, pixels in enumerate(itertools.islice(itertools.cycle(self._pictures), self._count)):
            yield Frame(pixels, index / CAMERA_FPS)


class Camera(Replay):
    """The same in real time. It notes when each picture was due, so falling behind counts as latency."""

    is_live = True

    def __init__(self, pictures: list[np.ndarray], size_seen: int = 0) -> None:
        super().__init__(pictures)
        self._size_seen = size_seen
        self.captured: dict[int, float] = {}

    def frames(self) -> Iterator[Frame]:
        began = time.perf_counter()
        for frame in super().frames():
            time.sleep(max(began + frame.time - time.perf_counter(), 0))
            self.captured[id(frame.small(self._size_seen))] = began + frame.time
            yield frame


class Unplugged(Source):
    is_live = True

    def frames(self) -> Iterator[Frame]:
        raise SourceError("The camera is not connected.")


def latency_row(name: str, pictures: list[np.ndarray], preset: str, delay: float, seconds: float) -> str:
    camera = Camera(pictures, working_size(Config.preset(preset)))
    captured: list[float] = []
    attended: list[float] = []
    sent: list[tuple[float, float]] = []

    class TimedEngine(GazeEngine):
        def perceive(self, frame: np.ndarray, at: float) -> Percept:
            self.captured = camera.captured[id(frame)]
            time.sleep(delay)
            return super().perceive(frame, at)

        def attend(self, percept: Percept | None) -> None:
            super().attend(percept)
            if percept:
                captured.append(self.captured)
                attended.append(time.perf_counter())

    with patch("avatar_gaze.live.pipeline.GazeEngine", TimedEngine):
        pipeline = LivePipeline(camera, Config.preset(preset), duration=seconds)
    pipeline.on_pose(lambda pose: sent.append((pose.time, time.perf_counter())))
    with pipeline:
        pipeline.wait()

    pose_times, arrivals = np.transpose(sent)
    sampled = pose_times + (arrivals - pose_times).min()
    frames = [(begin, end) for begin, end in zip(captured, attended, strict=True) if end < sampled[-1]][1:]
    to_pose = np.array([end - begin for begin, end in frames])
    to_output = np.array([arrivals[bisect.bisect(sampled, end)] - begin for begin, end in frames])
    first, _, last = np.array_split(to_pose, 3)
    spans = (
        np.median(to_pose),
        np.percentile(to_pose, 99),
        np.median(first),
        np.median(last),
        np.median(to_output),
        np.diff(arrivals).max(),
    )
    return f"| {name} | {len(frames) / seconds:.0f} | {' | '.join(f'{1000 * s:.1f}' for s in spans)} |"


def load_row(name: str, pipeline: LivePipeline, seconds: float, paused: bool = False) -> str:
    pipeline.paused = paused
    pipeline.on_pose(lambda pose: None)
    with pipeline:
        pipeline.wait(1)
        capture = next(thread for thread in reversed(threading.enumerate()) if thread.name == "capture")
        clocks = time.pthread_getcpuclockid(capture.ident), time.CLOCK_PROCESS_CPUTIME_ID
        before = np.array([time.clock_gettime(clock) for clock in clocks])
        time.sleep(seconds)
        shares = ([time.clock_gettime(clock) for clock in clocks] - before) / seconds
    return f"| {name} | {shares[0]:.1%} | {shares[1]:.1%} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("source", nargs="?", default="demo", metavar="SOURCE")
    parser.add_argument("--seconds", type=float, default=10, help="of each row (default: 10)")
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    with open_source(args.source) as source:
        pictures = [cv2.resize(frame.pixels, SIZE) for frame in itertools.islice(source.frames(), 150)]
    warm_up()

    print("Milliseconds from capture:\n")
    print(
        "| engine | frames a second | to the pose: median | 99th percentile | first third | last third "
        "| to an output: median | longest gap between poses |\n" + "|---" * 8 + "|"
    )
    print(latency_row("`natural`", pictures, "natural", 0, args.seconds), flush=True)
    print(latency_row("`paper`", pictures, "paper", 0, args.seconds), flush=True)
    print(latency_row(f"slowed by {SLOW_ENGINE:g} s", pictures, "natural", SLOW_ENGINE, args.seconds))

    print("\nShare of one core, with an output at 60 Hz:\n")
    print("| `natural` | capture thread | whole process |\n|---|---|---|")
    capped = Config().updated({"engine.max_rate": 10})
    print(load_row("watching", LivePipeline(Camera(pictures)), args.seconds), flush=True)
    print(load_row("`engine.max_rate=10`", LivePipeline(Camera(pictures), capped), args.seconds), flush=True)
    print(load_row("a paused file", LivePipeline(Replay(pictures)), args.seconds, paused=True), flush=True)
    print(load_row("a file that has ended", LivePipeline(Replay(pictures, 5)), args.seconds), flush=True)
    print(load_row("a lost camera", LivePipeline(Unplugged()), args.seconds))


if __name__ == "__main__":
    main()
