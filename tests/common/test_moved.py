import re
from importlib import import_module
from pathlib import Path

import pytest

from avatar_gaze.common.moved import NEW_PATHS

ROOT = Path(__file__).parents[2]
FIRST_RELEASE = (ROOT / "tests" / "fixtures" / "names-v1.txt").read_text(encoding="utf-8").splitlines()


def test_an_old_path_is_the_same_module_as_the_new_one():
    for old, new in NEW_PATHS.items():
        assert import_module(old) is import_module(new)
        assert import_module(new).__spec__.name == new


def test_every_released_name_imports_from_where_it_was():
    lost = []
    for line in FIRST_RELEASE:
        module, *names = line.split()
        lost += [f"{module}.{name}" for name in names if not hasattr(import_module(module), name)]
    assert lost == []


def test_an_unknown_module_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("avatar_gaze.outputs.nothing")


def test_our_own_code_and_docs_use_only_the_new_paths():
    old_path = re.compile("|".join(rf"{re.escape(old)}\b" for old in NEW_PATHS))
    folders = ("avatar_gaze", "benchmarks", "docs", "examples", "tests", "tools")
    files = [
        file for folder in folders for kind in ("py", "md") for file in (ROOT / folder).rglob(f"*.{kind}")
    ]
    users = [file.name for file in files if old_path.search(file.read_text(encoding="utf-8"))]
    assert users == ["moved.py"]
