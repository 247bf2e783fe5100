"""Check avatar-gaze on Windows' Python under Wine.

python -m tools.check_windows                          the main commands, then every test
python -m tools.check_windows --commands               the commands alone
python -m tools.check_windows --tests tests/outputs    tests alone; what follows --tests goes to pytest

Needs Linux with wine, Xvfb, openbox, xcompmgr and micromamba.
The first run downloads Python and the libraries.
"""

import argparse
import sys
from pathlib import Path

from tools.check_windows.commands import check_commands
from tools.check_windows.wine import ROOT, booted


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--folder", type=Path, default=ROOT / "build" / "windows", help="where to keep it all"
    )
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--commands", nargs="*", metavar="WORD", help="all, or those with a WORD in their name")
    only.add_argument("--tests", nargs=argparse.REMAINDER, help="pytest's arguments")
    args = parser.parse_args()
    with booted(args.folder.resolve()) as windows:
        if windows.run("cmd", "/c", r".\start.bat", "--install", shown=True)[0]:
            sys.exit("The installation failed.")
        passed = args.tests is not None or check_commands(windows, args.commands or [])
        if args.commands is None:
            # In one process: the tests that open windows share the one desktop.
            passed &= windows.run(windows.python, "-m", "pytest", *args.tests or (), shown=True)[0] == 0
    print("Passed." if passed else "FAILED.")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
