"""A real OBS of our own. It listens on every interface and calls home, so it gets no network."""

import os
import secrets
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from avatar_gaze.errors import SourceError
from avatar_gaze.sources.obs.client import ADDRESS_VARIABLE, PASSWORD_VARIABLE, Client, RequestFailed

PROGRAMS = ("obs", "Xvfb", "openbox", "unshare", "ip")
PATIENCE = 120  # seconds

_QUIET: Any = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
_SETTINGS = """
[General]
FirstRun=true
[BasicWindow]
PreviewEnabled=false
[OBSWebSocket]
FirstLoad=false
ServerEnabled=true
ServerPort=4455
AuthRequired=true
ServerPassword={password}
"""
_PROFILE = """
[General]
Name=Untitled
[Video]
BaseCX=1280
BaseCY=720
OutputCX=640
OutputCY=360
FPSType=1
FPSInt=10
"""


def run_without_network(*arguments: str) -> int:
    """Run Python on a display of its own, in a network namespace that has only loopback."""
    with ExitStack() as stack:

        def start(*command: str, **options: Any) -> subprocess.Popen:
            process = stack.enter_context(subprocess.Popen(command, **_QUIET | options))
            stack.callback(process.terminate)
            return process

        screen = ("-screen", "0", "1280x800x24")
        server = start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", *screen, stdout=subprocess.PIPE)
        environment = os.environ | {"DISPLAY": f":{int(server.stdout.readline())}"}
        start("openbox", env=environment)
        unshare = [
            "unshare",
            "-rn" if os.getuid() else "-n",
            "sh",
            "-c",
            'ip link set lo up && exec "$@"',
            "sh",
        ]
        return subprocess.run([*unshare, sys.executable, *arguments], env=environment).returncode


def until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"FAILED  {what}")
        time.sleep(0.1)


class Studio:
    """It puts its password into this process's environment."""

    def __init__(self, home: Path) -> None:
        self.password = os.environ[PASSWORD_VARIABLE] = secrets.token_hex(8)
        os.environ.pop(ADDRESS_VARIABLE, None)
        self._environment = os.environ | {"HOME": str(home), "XDG_CONFIG_HOME": str(home)}
        profile = home / "obs-studio" / "basic" / "profiles" / "Untitled"
        profile.mkdir(parents=True)
        (profile / "basic.ini").write_text(_PROFILE)
        (home / "obs-studio" / "global.ini").write_text(_SETTINGS.format(password=self.password))

    def start(self) -> None:
        command = ["obs", "--multi", "--disable-missing-files-check"]
        self._process = subprocess.Popen(command, env=self._environment, **_QUIET)
        until(self._has_a_scene, "OBS starts")

    def close(self) -> None:
        self._process.kill()
        self._process.wait()

    def request(self, kind: str, **fields: object) -> dict[str, Any]:
        with closing(Client()) as client:
            return client.request(kind, **fields)

    def add(self, name: str, kind: str, **settings: object) -> None:
        if name not in [entry["inputName"] for entry in self.request("GetInputList")["inputs"]]:
            self.request("CreateInput", sceneName="Scene", inputName=name, inputKind=kind)
        self.request("SetInputSettings", inputName=name, inputSettings=settings)

    def processor_time(self) -> float:
        user, system = Path(f"/proc/{self._process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")

    def _has_a_scene(self) -> bool:
        try:
            return bool(self.request("GetSceneList")["scenes"])
        except (SourceError, RequestFailed):
            return False
