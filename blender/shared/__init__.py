"""avatar-gaze's own modules. The zip has them in this folder; a checkout lends them from where they lie."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[2] / "avatar_gaze"
if not (Path(__file__).parent / "keyframes.py").exists():
    __path__ += [
        str(_PACKAGE / folder) for folder in ("avatar/matching", "avatar/rig", "common", "outputs/files")
    ]
