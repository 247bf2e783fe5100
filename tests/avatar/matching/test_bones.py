import ast
import sys
from pathlib import Path

import pytest

from avatar_gaze.avatar.matching import bones, shapes
from avatar_gaze.avatar.matching.bones import match_bones
from avatar_gaze.avatar.rig import amounts

NAMES = ["Hips", "Spine", "Spine1", "Neck", "Head", "LeftEye", "RightEye", "Jaw"]
PARENTS = [-1, 0, 1, 2, 3, 4, 4, 4]
ROLES = {"chest": 2, "neck": 3, "head": 4, "leftEye": 5, "rightEye": 6, "jaw": 7}


@pytest.mark.parametrize(
    "form", ["{}", "Mr Fox {}", "R2_{}", "ann{}", "Eye_Monster-{}", "HeadHunter.{}", "{}_Kai"]
)
def test_what_every_name_shares_does_not_count(form):
    assert match_bones([form.format(name) for name in NAMES], PARENTS) == ROLES


def test_a_forehead_is_no_head():
    assert match_bones(["Root", "Forehead", "Headphones"], [-1, 0, 0]) == {}


@pytest.mark.parametrize("form", ["DEF-{}", "{}", "Ann_DEF-{}"])
def test_rigifys_spine_ends_in_the_neck_and_head(form):
    spine = [form.format(f"spine.00{number}") for number in range(2, 7)]
    found = match_bones([*spine, form.format("eye.L")], [-1, 0, 1, 2, 3, 4])
    assert found == {"chest": 1, "neck": 2, "head": 4, "leftEye": 5}


def test_rigifys_handles_give_way_to_the_bones_that_hold_the_skin():
    names = ["root", "head", "ORG-spine.006", "DEF-spine.006", "eye.L", "ORG-eye.L"]
    assert match_bones(names, [-1, 0, 1, 0, 0, 2]) == {"head": 3, "leftEye": 5}


@pytest.mark.parametrize("module", [bones, shapes, amounts])
def test_what_runs_in_blender_imports_only_the_standard_library(module):
    statements = list(ast.walk(ast.parse(Path(module.__file__).read_text("utf-8"))))
    imported = [each.module for each in statements if isinstance(each, ast.ImportFrom)]
    imported += [name.name for each in statements if isinstance(each, ast.Import) for name in each.names]
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names
