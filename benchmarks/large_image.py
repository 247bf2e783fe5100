"""Scan a 6144x4096 picture at full resolution with `itti1999`, and find a target 1/100 of its width.

    python benchmarks/large_image.py

Times the whole command, from Python's start and the JPEG's decoding to the last shift. Needs Linux or macOS.
"""

import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np

WIDTH, HEIGHT = 6144, 4096
TARGET = 4410, 2730
FOCUS_RADIUS = HEIGHT / 12
SHIFTS, RUNS = 10, 3
MAX_SECONDS, MAX_MEGABYTES = 5, 1000


def save_countryside(path: Path) -> None:
    """Grass with texture at every scale, 300 bushes, and a 60x28 olive vehicle with a glint on it."""
    random = np.random.default_rng(0)
    texture = np.zeros((2, 3), np.float32)
    for octave in range(10, -1, -1):
        texture = cv2.resize(texture, (WIDTH >> octave, HEIGHT >> octave), interpolation=cv2.INTER_CUBIC)
        texture += 6 * random.standard_normal(texture.shape, np.float32)
    picture = cv2.merge([cv2.convertScaleAbs(texture, beta=level) for level in (85, 135, 140)])
    for x, y, across, up in random.integers((0, 0, 15, 12), (WIDTH, HEIGHT, 60, 35), (300, 4)).tolist():
        cv2.ellipse(picture, (x, y), (across, up), 0, 0, 360, (55, 95, 85), cv2.FILLED)
    x, y = TARGET
    cv2.rectangle(picture, (x - 30, y - 14), (x + 30, y + 14), (50, 75, 75), cv2.FILLED)
    cv2.rectangle(picture, (x - 12, y - 14), (x + 12, y), (250, 250, 250), cv2.FILLED)
    cv2.imwrite(str(path), picture)


def timed_scan(path: Path) -> tuple[float, float, list[dict[str, float]]]:
    """Seconds, peak megabytes and fixations."""
    command = [sys.executable, "-m", "avatar_gaze", "scan", str(path), "--preset", "itti1999", "--json"]
    start = time.perf_counter()
    process = subprocess.Popen([*command, "--shifts", str(SHIFTS)], stdout=subprocess.PIPE)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status:
        sys.exit("The scan failed.")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return seconds, peak_bytes / 1e6, json.loads(process.communicate()[0])["fixations"]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "countryside.jpg")
        # A child's peak memory starts from its parent's, so the picture is drawn elsewhere.
        painter = multiprocessing.Process(target=save_countryside, args=(path,))
        painter.start()
        painter.join()
        seconds, megabytes, fixations = min((timed_scan(path) for _ in range(RUNS)), key=lambda run: run[0])
    misses = [np.hypot(fixation["x"] - TARGET[0], fixation["y"] - TARGET[1]) for fixation in fixations]
    hits = [shift for shift, miss in enumerate(misses, 1) if miss <= FOCUS_RADIUS]
    print(f"{WIDTH}x{HEIGHT}, best of {RUNS}: {seconds:.2f} s, {megabytes:.0f} MB")
    if not hits:
        sys.exit(f"The target was not found in {SHIFTS} shifts.")
    print(f"Target found at shift {hits[0]}, {misses[hits[0] - 1]:.0f} pixels from its centre")
    if seconds >= MAX_SECONDS or megabytes >= MAX_MEGABYTES:
        sys.exit(f"That is over the goal of {MAX_SECONDS} s and {MAX_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
