"""CSV: one row a sample, one column a curve."""

import csv
from pathlib import Path

from avatar_gaze.pose import CURVES, Take


def write_csv(take: Take, path: Path) -> None:
    """The only text is the curves' names and the three states, so no cell can be a formula."""
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(CURVES)
        writer.writerows([_cell(getattr(pose, name)) for name in CURVES] for pose in take)


def _cell(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:z.6f}"
