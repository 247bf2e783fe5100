"""Running Blender and Node, and exchanging JSON with the probes inside them."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
BLENDER = ("blender", "--background", "--factory-startup", "--python-exit-code", "1")


class ProgramError(Exception):
    """A program ended with an error. The message holds its output."""


def prepare() -> None:
    if not all(map(shutil.which, ("blender", "node", "npm"))):
        sys.exit(
            "This check needs Blender and Node. On Debian: sudo apt install blender python3-numpy nodejs npm"
        )
    if not (HERE / "node_modules").is_dir():
        run("npm", "install", "--no-package-lock", "--ignore-scripts", "--prefix", HERE)


def run(*command: object) -> None:
    program, *arguments = map(str, command)
    # Debian's Blender takes the first Python on the path for its own, even that of a virtual environment.
    path = os.pathsep.join([str(Path(shutil.which(program) or program).parent), os.environ["PATH"]])
    result = subprocess.run(
        [program, *arguments], capture_output=True, text=True, check=False, env=os.environ | {"PATH": path}
    )
    if result.returncode:
        raise ProgramError(f"{' '.join(map(str, command))} failed:\n{result.stdout}{result.stderr}")


def ask_blender(task: str, **arguments: object) -> Any:
    return _ask((*BLENDER, "--python", HERE / "blender_probe.py", "--"), task, arguments)


def ask_node(task: str, **arguments: object) -> Any:
    return _ask(("node", HERE / "three_probe.js"), task, arguments)


def _ask(command: tuple[object, ...], task: str, arguments: dict[str, object]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        exchange = Path(folder, "exchange.json")
        exchange.write_text(json.dumps({"task": task, **arguments}, default=str))
        run(*command, exchange)
        return json.loads(exchange.read_text())
