"""Finding avatar-gaze, and running a program without waiting for it."""

import json
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from .errors import GazeError

_MAKER = Path(__file__).with_name("made_by.json")  # the command line of the avatar-gaze that packed the zip


def avatar_gaze_command(chosen: str = "") -> list[str]:
    """The program that the user chose, or the one that made this extension, or the one on the path."""
    if chosen:
        if not (found := shutil.which(chosen)):
            raise GazeError(f"{chosen} is not a program. Choose avatar-gaze in the extension's preferences.")
        return [found]
    if _MAKER.exists() and Path((maker := json.loads(_MAKER.read_bytes()))[0]).exists():
        return maker
    if found := shutil.which("avatar-gaze"):
        return [found]
    raise GazeError("Cannot find avatar-gaze. Choose its program in the extension's preferences.")


def running(command: Sequence[object], log: Path, status: str) -> Iterator[str]:
    """Yields `status` until the program ends. Closing the generator ends the program."""
    words = [str(word) for word in command]
    with log.open("wb") as output:
        try:
            process = subprocess.Popen(
                words,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise GazeError(f"Cannot run {words[0]}: {error.strerror}.") from error
    try:
        while process.poll() is None:
            yield status
    finally:
        process.kill()
        process.wait()
    if process.returncode:
        said = log.read_text(errors="replace").strip().splitlines() or [f"exit code {process.returncode}"]
        raise GazeError(f"{status} failed. {said[-1]}")
