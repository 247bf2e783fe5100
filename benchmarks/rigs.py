"""Stand-ins for a streamer's computer, each private to the benchmark that starts it. They need Linux."""

import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SPEECH = (
    "Welcome back to the stream, everyone. Today we are going to try the hardest level, "
    "so please keep your fingers crossed. Who knows? We might even win."
)


@contextmanager
def running(*command: object, **options: object) -> Iterator[subprocess.Popen]:
    with subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def sound_server(*outputs: str) -> Iterator[None]:
    """A PulseAudio with outputs that lead nowhere, which this process and its children then use."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PULSE_SERVER"] = f"unix:{folder}/socket"
        modules = [f"module-native-protocol-unix socket={folder}/socket auth-anonymous=1"] + [
            f"module-null-sink sink_name={name} sink_properties=device.description={name} norewinds=1"
            for name in outputs
        ]
        options = ["-n", "--daemonize=no", "--exit-idle-time=-1", *(f"--load={module}" for module in modules)]
        with running("pulseaudio", *options, env=os.environ | {"XDG_RUNTIME_DIR": folder, "HOME": folder}):
            for _ in range(100):
                if subprocess.run(["pactl", "info"], capture_output=True).returncode == 0:
                    break
                time.sleep(0.1)
            yield


@contextmanager
def desktop() -> Iterator[None]:
    """A 1920x1080 X display with a window manager, which this process and its children then use."""
    screen = "-screen", "0", "1920x1080x24", "-nolisten", "tcp"
    with running("Xvfb", "-displayfd", "1", *screen, stdout=subprocess.PIPE) as server:
        os.environ["DISPLAY"] = f":{server.stdout.readline().decode().strip()}"
        with running("openbox", stdout=subprocess.DEVNULL):
            yield


@contextmanager
def game(title: str, *ffplay_options: object) -> Iterator[None]:
    """A window that plays a file."""
    options = "-an", "-loglevel", "quiet", "-window_title", title, *ffplay_options
    with running("ffplay", *options, env=os.environ | {"SDL_RENDER_DRIVER": "software"}):
        search = "xdotool", "search", "--sync", "--onlyvisible", "--name", title
        subprocess.run(search, check=True, capture_output=True, timeout=60)
        yield


def espeak(text: str, path: Path, *options: str) -> Path:
    subprocess.run(["espeak-ng", *options, "-w", path, text], check=True)
    return path
