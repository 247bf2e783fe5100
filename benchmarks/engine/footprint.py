"""Memory over a long run, and the time to start. Each is measured in a new process. Needs Linux."""

import re
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from avatar_gaze.evaluation.tables import format_table
from benchmarks.engine.contestants import PRESETS, engine

_CHECKPOINTS = 1_000, 10_000, 100_000
_RUNS = 5
_STARTS = {
    "`--help`": ["--help"],
    "the first pose of `stream demo`": ["stream", "demo", "--to", "stdout", "--duration", "0.1"],
}


def memory_table(frames: list[np.ndarray]) -> str:
    with ProcessPoolExecutor(len(PRESETS), get_context("spawn")) as pool:
        rows = list(pool.map(_memory_row, PRESETS, [frames[:30]] * len(PRESETS)))
    return format_table(["resident MB", *(f"after {count:,} frames" for count in _CHECKPOINTS), "peak"], rows)


def _memory_row(preset: str, frames: list[np.ndarray]) -> list[str]:
    step, row = engine(frames, preset), [f"`{preset}`"]
    for count in range(1, _CHECKPOINTS[-1] + 1):
        step(count)
        if count in _CHECKPOINTS:
            row.append(_megabytes("VmRSS"))
    return [*row, _megabytes("VmHWM")]


def _megabytes(field: str) -> str:
    kibibytes = re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    return f"{int(kibibytes) * 1024 / 1e6:.1f}"


def start_table() -> str:
    rows = [
        (name, float(np.median([_seconds_to_first_line(arguments) for _ in range(_RUNS)])))
        for name, arguments in _STARTS.items()
    ]
    return format_table(["from the command to", f"seconds, median of {_RUNS}"], rows)


def _seconds_to_first_line(arguments: list[str]) -> float:
    start, command = time.perf_counter(), [sys.executable, "-m", "avatar_gaze", *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdout.readline()
        seconds = time.perf_counter() - start
        process.communicate()
    return seconds
