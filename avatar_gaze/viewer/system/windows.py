"""Windows."""

import os
from pathlib import Path
from typing import Any

# For Japanese, Chinese and Korean in turn, the best first.
_FONTS = (
    ("YuGothM.ttc", "meiryo.ttc", "msgothic.ttc"),
    ("msyh.ttc", "simsun.ttc"),
    ("malgun.ttf", "gulim.ttc"),
)


def cjk_fonts() -> list[tuple[Path, int]]:
    folder = Path(os.environ.get("WINDIR", "C:/Windows")) / "Fonts"
    present = [[folder / name for name in names if (folder / name).is_file()] for names in _FONTS]
    return [(files[0], 0) for files in present if files]


def why_opaque(window: Any) -> str:
    return "" if window._dwm_composition_enabled() else "Desktop composition is turned off."
