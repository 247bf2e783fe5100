"""`avatar-gaze doctor`: say what works on this computer, and the way out of what does not."""

import argparse
import shutil
import textwrap

from avatar_gaze.errors import AvatarGazeError

_NARROWEST = 60  # columns


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "It checks Python, the libraries, the kernel cache, OpenGL with and without a window, and lists "
        "the cameras, screens, windows and sound devices. The exit status is 1 only if a library is broken: "
        "the rest can be done without."
    )


def run(args: argparse.Namespace) -> None:
    from avatar_gaze.cli import diagnosis

    _show("Python", diagnosis.python())
    libraries = diagnosis.libraries()
    for finding in libraries:
        _show("Libraries", finding)
    if not all(finding.is_fine for finding in libraries):
        raise AvatarGazeError("The installation is broken. Mend it as above, then run doctor again.")
    _show("Kernel cache", diagnosis.kernel_cache())
    _show("OpenGL window", diagnosis.window())
    _show("OpenGL off screen", diagnosis.off_screen())
    for finding in diagnosis.cameras():
        _show("Cameras", finding)
    _show("Screens", diagnosis.screens())
    _show("Windows", diagnosis.windows())
    _show("Sound devices", diagnosis.sound_devices())


def _show(subject: str, finding: tuple[bool, str]) -> None:
    is_fine, text = finding
    label = f"{'ok' if is_fine else 'PROBLEM':<9}{subject:<19}"
    width = max(shutil.get_terminal_size().columns, _NARROWEST)
    # Commands and paths stay in one piece, to be copied.
    lines = textwrap.wrap(text, width - len(label), break_long_words=False, break_on_hyphens=False)
    print(label + f"\n{' ' * len(label)}".join(lines), flush=True)
