"""Frames a second, delay and processor share of the overlay, shown by Chromium while the engine runs.

    python -m benchmarks.overlay [SOURCE] [--avatar FILE] [--size 540x540] [--fps 30] [--seconds 10]

The delay is from the sending of a pose until the page has put it on its canvas and asked for another frame.
OBS's own delay is not counted. Chromium runs bare, because a test driver copies every frame for its log.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from websockets.sync.client import connect

from avatar_gaze import LivePipeline, load_avatar, open_output
from avatar_gaze.cli.picture_options import size_from
from avatar_gaze.engine import warm_up
from avatar_gaze.outputs.targets.overlay import messages, output
from avatar_gaze.outputs.targets.overlay.painter import Painter
from tools.check_overlay.chromium import FLAGS, free_port, program

SETTLING = 5.0  # seconds, for Chromium's start and our shaders
FIRST_ASKS = 2  # a page makes these before it has shown anything

DevTools = Callable[..., dict[str, Any]]


@contextmanager
def bare_chromium() -> Iterator[DevTools]:
    """Yields a function that calls a method of its DevTools protocol."""
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        flags = ["--headless", "--remote-debugging-port=0", f"--user-data-dir={profile}", *FLAGS]
        browser = subprocess.Popen(
            [program(), *flags, *["--no-sandbox"] * is_root], stderr=subprocess.DEVNULL
        )
        try:
            note = Path(profile, "DevToolsActivePort")
            while not (note.exists() and note.read_text()):
                if browser.poll() is not None:
                    raise SystemExit("Chromium did not start.")
                time.sleep(0.1)
            with connect("ws://127.0.0.1:{}{}".format(*note.read_text().split()), proxy=None) as link:

                def call(method: str, **params: Any) -> dict[str, Any]:
                    link.send(json.dumps({"id": 1, "method": method, "params": params}))
                    return json.loads(link.recv())["result"]

                yield call
        finally:
            browser.terminate()
            browser.wait()


def shares(chromium: DevTools, seconds: float) -> np.ndarray:
    """Our own and Chromium's, in per cent of one core, over the last `seconds` of the wait."""

    def used() -> np.ndarray:
        processes = chromium("SystemInfo.getProcessInfo")["processInfo"]
        return np.array([time.process_time(), sum(process["cpuTime"] for process in processes)])

    time.sleep(SETTLING)
    before = used()
    time.sleep(seconds)
    return 100 * (used() - before) / seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", nargs="?", default="demo")
    parser.add_argument("--avatar")
    parser.add_argument("--size", type=size_from(16), default=(540, 540))
    parser.add_argument("--fps", default="30")
    parser.add_argument("--seconds", type=float, default=10)
    args = parser.parse_args()
    warm_up()

    sent_at: dict[float, float] = {}
    asked_at: list[float] = []

    def size_asked(_: str) -> messages.Size | None:
        """Headless Chromium takes a toolbar's height off its window, so the size is put right here."""
        asked_at.append(time.perf_counter())
        return messages.size_asked("{}x{}".format(*args.size))

    overlay = open_output(f"overlay://127.0.0.1:{free_port()}?fps={args.fps}", load_avatar(args.avatar))
    pipeline = LivePipeline(args.source, loop=True)
    pipeline.on_pose(lambda pose: sent_at.setdefault(pose.time, time.perf_counter()))
    pipeline.add_output(overlay)
    with (
        patch.object(output, "size_asked", size_asked),
        patch.object(Painter, "paint", autospec=True, side_effect=Painter.paint) as paint,
        bare_chromium() as chromium,
        pipeline,
    ):
        alone, _ = shares(chromium, args.seconds / 2)
        width, height = args.size
        chromium("Target.createTarget", url=overlay.address, newWindow=True, width=width, height=height + 140)
        ours, chromiums = shares(chromium, args.seconds)
        end, shown = time.perf_counter(), np.array(asked_at[FIRST_ASKS:])

    sent = np.array([sent_at[call.args[2].time] for call in paint.call_args_list[: len(shown)]])
    counted = shown > end - args.seconds
    fps, delays = counted.sum() / args.seconds, 1000 * np.percentile((shown - sent)[counted], [50, 95])
    print(f"{width}x{height}: {fps:.1f} fps; delay {delays[0]:.0f} ms (95th percentile {delays[1]:.0f} ms)")
    print(f"of one core: {alone:.0f}% with no page, {ours:.0f}% with it, and {chromiums:.0f}% in Chromium")
    print(f"a frame costs us {10 * (ours - alone) / fps:.1f} ms, and Chromium {10 * chromiums / fps:.1f} ms")


if __name__ == "__main__":
    main()
