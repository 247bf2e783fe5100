"""The share of one core that the whole `stream` process takes with each kind of source, sending VMC at 60 Hz.

    python benchmarks/source_cost.py CLIP [--seconds 4] [--only window]

The 1080p rows use the clip scaled up. Windows and screens show it through ffplay, whose work is not counted,
nor is the X server's. Needs Linux, with ffmpeg and Xvfb.
"""

import argparse
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from avatar_gaze.sources import open_source

SETTLING = 1.5  # seconds
LARGE = 1920, 1080


@contextmanager
def running(*command: object, **options: Any) -> Iterator[subprocess.Popen]:
    with subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGCONT)
            process.terminate()


@contextmanager
def streaming(source: object) -> Iterator[subprocess.Popen]:
    """Once its first pose has arrived."""
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(180)
        target = f"vmc://127.0.0.1:{receiver.getsockname()[1]}"
        with running(
            sys.executable, "-m", "avatar_gaze", "stream", source, "--loop", "--to", target
        ) as stream:
            receiver.recv(1)
            yield stream


def share_of_a_core(process: subprocess.Popen, seconds: float) -> str:
    clock = ~process.pid << 3 | 2  # as clock_getcpuclockid gives it
    time.sleep(SETTLING)
    before = time.clock_gettime(clock)
    time.sleep(seconds)
    return f"{(time.clock_gettime(clock) - before) / seconds:.1%}"


def file_row(clip: Path, folder: Path, seconds: float) -> list[str]:
    still = folder / "still.png"
    subprocess.run(["ffmpeg", "-v", "error", "-y", "-i", clip, "-frames:v", "1", still], check=True)
    shares = []
    for file in (clip, still):
        with streaming(file) as stream:
            shares.append(share_of_a_core(stream, seconds))
    return shares


def desktop_row(source: str, clip: Path, size: tuple[int, int], seconds: float) -> list[str]:
    with ExitStack() as stack:
        screen = ("-screen", 0, f"{size[0]}x{size[1]}x24", "-nolisten", "tcp")
        server = stack.enter_context(running("Xvfb", "-displayfd", 1, *screen, stdout=subprocess.PIPE))
        os.environ.update(DISPLAY=f":{int(server.stdout.readline())}", XDG_SESSION_TYPE="x11")
        os.environ.update(SDL_RENDER_DRIVER="software", SDL_FRAMEBUFFER_ACCELERATION="0")
        player = stack.enter_context(running("ffplay", "-an", "-loop", 0, "-window_title", "Game", clip))
        time.sleep(SETTLING)
        stream = stack.enter_context(streaming(source))
        moving = share_of_a_core(stream, seconds)
        player.send_signal(signal.SIGSTOP)
        return [moving, share_of_a_core(stream, seconds)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clip", type=Path)
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument("--only", choices=("file", "window", "screen"))
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, large = Path(name), Path(name) / "large.mp4"
        scaling = ("-t", "6", "-vf", f"scale={LARGE[0]}:{LARGE[1]}", "-preset", "veryfast")
        subprocess.run(["ffmpeg", "-v", "error", "-i", args.clip, *scaling, large], check=True)
        print("| source | moving | still |\n|---|--:|--:|")
        for kind in [args.only] if args.only else ("file", "window", "screen"):
            for clip, size in ((args.clip, open_source(args.clip).size), (large, LARGE)):
                if kind == "file":
                    shares = file_row(clip, folder, args.seconds)
                else:
                    shares = desktop_row(
                        "window:Game" if kind == "window" else kind, clip, size, args.seconds
                    )
                print(f"| {kind}, {size[0]}x{size[1]} | {' | '.join(shares)} |", flush=True)


if __name__ == "__main__":
    main()
