"""Each contestant takes a frame's index, and gives the seconds that it spent on that frame."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import cv2
import numpy as np

from avatar_gaze import Config, GazeEngine
from tests.saliency.reference import Reference

Contestant = Callable[[int], float]

PRESETS = "paper", "natural"
FPS = 30


def timed(work: Callable[[int], object]) -> Contestant:
    def contestant(index: int) -> float:
        start = time.perf_counter()
        work(index)
        return time.perf_counter() - start

    return contestant


def engine(frames: Sequence[np.ndarray], preset: str, threads: int = 1) -> Contestant:
    gaze = GazeEngine(Config.preset(preset).updated({"engine.threads": threads}))
    return timed(lambda index: gaze.step(frames[index % len(frames)], index / FPS))


def reference(frames: Sequence[np.ndarray]) -> Contestant:
    model = Reference()
    return timed(lambda index: model(frames[index]))


def py_saliency_map(frames: Sequence[np.ndarray], folder: Path) -> Contestant:
    sys.path.append(str(folder))
    cv2.waitKey = lambda delay: -1  # it would sleep 10 ms a frame here, which is not work
    model = import_module("pySaliencyMap").pySaliencyMap(*frames[0].shape[1::-1])
    as_bgr = [cv2.cvtColor(frame, cv2.COLOR_RGB2BGR) for frame in frames]
    return timed(lambda index: model.SMGetSM(as_bgr[index]))


@contextmanager
def fine_grained(frames: Sequence[np.ndarray], python: str) -> Iterator[Contestant]:
    """In a process of its own, because opencv-contrib cannot share an environment with our OpenCV."""
    with tempfile.TemporaryDirectory() as folder:
        stored = Path(folder, "frames.npy")
        np.save(stored, frames)
        command = [python, Path(__file__).with_name("fine_grained.py"), stored]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as worker:

            def contestant(index: int) -> float:
                print(index, file=worker.stdin, flush=True)
                return float(worker.stdout.readline() or sys.exit(f"{python} needs opencv-contrib-python."))

            yield contestant
