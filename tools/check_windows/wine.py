"""A Windows of our own: a Wine prefix, a Python for it, an empty display, and a copy of the checkout."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]

_PYTHON = "python=3.11"  # 3.12 makes calls that Wine 8 lacks
# Python's own C runtime; and no offers to download .NET or a browser, no debugger window, no menu entries.
_OVERRIDES = "ucrtbase=n,b;mscoree,mshtml,winedbg.exe,winemenubuilder.exe="
_PROGRAMS = {
    "wine": "apt install wine wine64",
    "Xvfb": "apt install xvfb",
    "openbox": "apt install openbox",
    "xcompmgr": "apt install xcompmgr",
    "micromamba": "see https://mamba.readthedocs.io",
}
_AWKWARD_NAME = "avatar gaze é"  # as a user's folder may be
_KEPT = (".venv", "__pycache__")  # what the copy has made for itself


@dataclass(frozen=True)
class Windows:
    checkout: Path
    environment: dict[str, str]

    @property
    def python(self) -> str:
        """The one that start.py installs."""
        return windows_path(self.checkout / ".venv" / "Scripts" / "python.exe")

    def run(self, *command: str, without: str = "", shown: bool = False) -> tuple[int, str]:
        """The exit status and the output of a command in the checkout. `without` names a DLL to hide."""
        overrides = f"{_OVERRIDES};{without}=" if without else _OVERRIDES
        lines = []
        # Under Wine, Python starts only if its output is a pipe.
        with subprocess.Popen(
            ["wine", *command],
            cwd=self.checkout,
            env=self.environment | {"WINEDLLOVERRIDES": overrides},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
        ) as process:
            for line in process.stdout or ():
                lines.append(line)
                if shown:
                    print(line, end="", flush=True)
        return process.returncode, "".join(lines)


def windows_path(path: Path) -> str:
    return f"Z:{path}".replace("/", "\\")


@contextmanager
def booted(folder: Path) -> Iterator[Windows]:
    """What is in `folder` from an earlier run is used again."""
    for program, way in _PROGRAMS.items():
        if not shutil.which(program):
            sys.exit(f"This check needs {program}: {way}.")
    python, prefix, checkout = folder / "python", folder / "prefix", folder / _AWKWARD_NAME
    if not (python / "python.exe").exists():
        create = ["micromamba", "create", "--yes", "--quiet", "--platform", "win-64", "-c", "conda-forge"]
        subprocess.run([*create, "--prefix", python, _PYTHON], check=True)
    _copy_checkout(checkout)
    prefix.mkdir(exist_ok=True)
    environment = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "CI")}
    data = Path(os.environ.get("AVATAR_GAZE_TEST_DATA", ROOT.parent / "shared" / "data")).resolve()
    with ExitStack() as stack:
        environment |= {
            "DISPLAY": stack.enter_context(_desktop()),
            "WINEPREFIX": str(prefix),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": _OVERRIDES,
            "WINEPATH": f"{windows_path(python)};{windows_path(python / 'Library' / 'bin')}",
            "AVATAR_GAZE_TEST_DATA": windows_path(data),
        }
        subprocess.run(["wineserver", "--persistent"], env=environment, check=True)
        stack.callback(subprocess.run, ["wineserver", "--kill"], env=environment)  # this prefix's alone
        # Wine's services outlive the program that starts them, and would hold its pipe open.
        silent = subprocess.DEVNULL
        subprocess.run(["wineboot"], env=environment, stdout=silent, stderr=silent, check=True)
        yield Windows(checkout, environment)


@contextmanager
def _desktop() -> Iterator[str]:
    """A display with a window manager, and a compositor to keep covered pixels as Windows does."""
    with ExitStack() as stack:

        def start(*command: str, **options: Any) -> subprocess.Popen:
            process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, **options))
            stack.callback(process.terminate)
            return process

        screen = ["-screen", "0", "1280x800x24", "-nolisten", "tcp", "-noreset"]
        server = start("Xvfb", "-displayfd", "1", *screen, stdout=subprocess.PIPE, text=True)
        display = f":{server.stdout.readline().strip()}"
        for program in ("openbox", "xcompmgr"):
            start(program, env=os.environ | {"DISPLAY": display}, stdout=subprocess.DEVNULL)
        yield display


def _copy_checkout(copy: Path) -> None:
    """Files that have not changed keep their dates, so the kernels are not compiled again."""
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    names = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
    wanted = {copy / name: ROOT / name for name in names if (ROOT / name).is_file()}
    for folder, subfolders, files in os.walk(copy):
        subfolders[:] = set(subfolders) - set(_KEPT)
        for stale in {Path(folder, name) for name in files} - wanted.keys():
            stale.unlink()
    for target, source in wanted.items():
        if not target.exists() or target.read_bytes() != source.read_bytes():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
