#!/usr/bin/env python3
"""Set avatar-gaze up in this folder's .venv, the first time, and run it. Needs only Python.

python3 start.py [ARGUMENTS]          run `avatar-gaze ARGUMENTS`; with none, the viewer or a demo video
python3 start.py --test [ARGUMENTS]   run `pytest ARGUMENTS`
python3 start.py --install            only install, with the tools for testing and linting
"""

# Python 3.6 must be able to parse this file, to be told that it is too old.

import hashlib
import importlib.util
import os
import platform
import shutil
import signal
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        f"start.py: avatar-gaze needs Python 3.11 or newer, and this is {sys.version.split()[0]}. "
        "Install a newer Python and run start.py with that."
    )

ROOT = Path(__file__).resolve().parent
LOCK = ROOT / "requirements.lock"
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OUTPUT = ROOT / "output"
DEMO_SECONDS = 10
NEWEST_PYTHON = (3, 14)  # that every locked library has a build for
OLDEST_MACOS = 14  # for av and imgui-bundle

OPENGL_PACKAGES = ["libgl1", "libglx-mesa0", "libegl1", "libegl-mesa0", "libgl1-mesa-dri"]
WINDOW_PACKAGES = ["libx11-6", "libxext6", "libxi6", "libxrandr2", "libxrender1", "libfontconfig1"]
CAPTURE_PACKAGES = ["libxcb-randr0", "libxcb-render0", "libxcb-shm0", "libxcb-xfixes0"]
TEST_PACKAGES = ["xvfb", "xdotool"]

Command = list[str | Path]


def main(arguments: list[str]) -> int:
    mode = arguments[0] if arguments else ""
    for_development = mode in ("--test", "--install")
    if obstacle := what_stands_in_the_way():
        sys.exit(f"start.py: {obstacle}")
    install_system_packages(for_development)
    install_python_packages(for_development)
    if mode == "--install":
        return 0
    if mode == "--test":
        return run_tests(arguments[1:])
    if not arguments and not has_display():
        return render_demo()
    return hand_over([PYTHON, "-m", "avatar_gaze", *arguments])


def what_stands_in_the_way() -> str:
    """Why the libraries cannot be installed here, if that is known. pip would fail to compile them."""
    if sysconfig.get_platform() == "win-arm64":
        return (
            "Some libraries have no build for Windows on Arm. Install Python's "
            '"Windows installer (64-bit)", which Windows 11 emulates, and run start.bat.'
        )
    if sys.maxsize < 2**32:
        return "The libraries need a 64-bit Python, and this one has 32 bits. Install a 64-bit one."
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "Some libraries have no build for free-threaded Python. Run start.py with the ordinary one."
    if sys.platform == "darwin":
        release, _, processor = platform.mac_ver()
        # A Python that is older than its macOS is told 10.16, whichever that is.
        if release not in ("", "10.16") and int(release.split(".")[0]) < OLDEST_MACOS:
            return f"The libraries need macOS {OLDEST_MACOS} or newer, and this is macOS {release}."
        if processor == "x86_64" and sys.version_info >= (3, 14):
            return "On an Intel Mac, numba has no build for Python 3.14 or newer. Run start.py with 3.13."
    return ""


def say(message: str) -> None:
    """Standard output is left to the product."""
    print(f"start.py: {message}", file=sys.stderr, flush=True)


def succeeds(command: Command, quietly: bool = False) -> bool:
    output = subprocess.DEVNULL if quietly else sys.stderr
    try:
        return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, cwd=ROOT) == 0
    except OSError:
        return False


def install_system_packages(for_development: bool) -> None:
    """Only on Debian and its relatives. Where it may not, it goes on: some commands need none of them."""
    if not (shutil.which("dpkg-query") and shutil.which("apt-get")):
        return
    wanted = OPENGL_PACKAGES + WINDOW_PACKAGES + CAPTURE_PACKAGES + (TEST_PACKAGES if for_development else [])
    if not importlib.util.find_spec("ensurepip"):
        wanted.append(f"python3.{sys.version_info.minor}-venv")
    missing = missing_packages(wanted)
    if not missing:
        return
    sudo = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
    if succeeds([*sudo, "true"], quietly=True):
        say(f"Installing the system packages {', '.join(missing)}.")
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "Dpkg::Use-Pty=0"]
        succeeds([*apt, "update"])  # one dead repository fails this, yet the install may work
        if succeeds([*apt, "install", "--yes", "--no-install-recommends", *missing]):
            return
    say(f"System packages are missing. To install them, run:\n\n    sudo apt install {' '.join(missing)}\n")


def missing_packages(names: list[str]) -> list[str]:
    query = ["dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\n", *names]
    states = subprocess.run(query, capture_output=True, text=True, check=False).stdout.splitlines()
    return [name for name in names if f"{name} installed" not in states]


def install_python_packages(for_development: bool) -> None:
    """A stamp, written last, says what is installed, so an interrupted install is taken up again."""
    recipe = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    stamp = VENV / f"installed-{hashlib.sha256(recipe).hexdigest()[:16]}"
    extras = "[test,lint,tools]" if for_development else ""
    if PYTHON.exists() and stamp.exists() and extras in stamp.read_text():
        return
    say(f"Installing into {VENV}. This happens once, and takes a minute or two.")
    if not succeeds([PYTHON, "-m", "pip", "--version"], quietly=True):
        create_environment()
    for old_stamp in VENV.glob("installed-*"):
        old_stamp.unlink()
    pip: Command = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if not succeeds([*pip, "--constraint", LOCK.name, "--editable", f".{extras}"]):
        sys.exit(f"start.py: pip could not install the packages; its reason is above. {likely_way_out()}")
    if os.name == "nt":
        link_checkout_in_ascii(VENV / "Lib" / "site-packages")
    stamp.write_text(extras)


def likely_way_out() -> str:
    if sys.version_info[:2] > NEWEST_PYTHON:
        return (
            "Some libraries may have no build for so new a Python. "
            f"Delete {VENV} and run start.py with Python {'.'.join(map(str, NEWEST_PYTHON))}."
        )
    if sys.platform == "linux" and platform.machine() != "x86_64":
        return (
            "On this processor some libraries are compiled: install g++ and the headers of Python, X11 and "
            "OpenGL (on Debian: g++ python3-dev libx11-dev libgl-dev libegl-dev). Then run start.py again."
        )
    return "Check the network and the free disk space, then run start.py again."


def link_checkout_in_ascii(packages: Path) -> None:
    """pip writes this folder's path in UTF-8, but Python before 3.13 reads it in Windows' code page."""
    for link in packages.glob("*avatar_gaze*.pth"):
        link.write_text(os.path.relpath(ROOT, packages), encoding="ascii")


def create_environment() -> None:
    importlib.invalidate_caches()
    if not importlib.util.find_spec("ensurepip"):
        sys.exit("start.py: This Python lacks its venv package. Install it, then run start.py again.")
    try:
        is_broken = not succeeds([PYTHON, "--version"], quietly=True)
        venv.create(VENV, clear=is_broken, symlinks=os.name != "nt", with_pip=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"start.py: Cannot create {VENV} ({error}). Move this folder to where you may write.")


def has_display() -> bool:
    if sys.platform != "linux":
        return True
    probe = "import pyglet; pyglet.display.get_display()"  # DISPLAY may be set and still lead nowhere
    return bool(os.environ.get("DISPLAY")) and succeeds([PYTHON, "-c", probe], quietly=True)


def render_demo() -> int:
    say("There is no display, so the demo goes to a video.")
    OUTPUT.mkdir(exist_ok=True)
    video, take = OUTPUT / "demo.mp4", OUTPUT / "demo.json"
    render = ["render", "demo", "--layout", "split", "--duration", str(DEMO_SECONDS)]
    if not succeeds([PYTHON, "-m", "avatar_gaze", *render, "--take", take, "-o", video]):
        return 1
    print(f"The video: {video}\nIts take:  {take}")
    return 0


def run_tests(arguments: list[str]) -> int:
    # Compiled here once, and not by every worker at the same time.
    succeeds([PYTHON, "-c", "from avatar_gaze.engine import warm_up; warm_up()"])
    os.chdir(ROOT)
    return hand_over([PYTHON, "-m", "pytest", "--numprocesses=auto", "--maxprocesses=4", *arguments])


def hand_over(command: Command) -> int:
    """Let the command have Ctrl-C and every other signal, so that it can finish its files."""
    if os.name != "nt":
        os.execv(command[0], command)
    with subprocess.Popen(command) as process:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        return process.wait()


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
