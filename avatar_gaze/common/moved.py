"""Keeps released module paths importable: an old path gives the very module that has its contents."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


def _moved(old_package: str, new_package: str, names: str) -> dict[str, str]:
    old, new = (f"avatar_gaze.{package}".rstrip(".") for package in (old_package, new_package))
    return {f"{old}.{name}": f"{new}.{name}" for name in names.split()}


NEW_PATHS = {
    **_moved("", "cli", "diagnosis"),
    **_moved("", "common", "files geometry limits resources urls"),
    **_moved("", "config", "feature_names parameters presets still_presets"),
    **_moved("", "engine", "behaviour perception"),
    **_moved("avatar", "common", "rotations"),
    **_moved("avatar", "avatar.reading", "accessors compression entries folder gltf limits materials"),
    **_moved("avatar", "avatar.reading", "mtoon nodes parts primitives static textures"),
    **_moved("avatar", "avatar.rig", "constraints fitting framing humanoid names posing rig_file shapes vrm"),
    **_moved("outputs", "outputs.files", "bvh formats glb gltf_writer journal recorder retime"),
    **_moved("outputs", "outputs.files", "take_csv take_json take_schema vrma"),
    **_moved("outputs", "outputs.targets", "background json_lines streams target vmc vts websocket"),
    **_moved("viewer", "viewer.panels", "file_chooser output_panel picture plots regions settings_panel"),
    **_moved("viewer", "viewer.panels", "stage status toolbar widgets"),
    "avatar_gaze.cli.evaluate_fixations": "avatar_gaze.cli.evaluate.fixations",
    "avatar_gaze.cli.evaluate_gaze": "avatar_gaze.cli.evaluate.gaze",
    "avatar_gaze.cli.evaluate_search": "avatar_gaze.cli.evaluate.search",
}


class MovedModules(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in NEW_PATHS else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever stands under its name once the module has run.
        sys.modules[module.__name__] = import_module(NEW_PATHS[module.__name__])
