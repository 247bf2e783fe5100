"""The commands that import a take and choose parts. Each is one undo step."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

import bpy
from bpy.props import StringProperty
from bpy.types import Context, Event, Operator
from bpy_extras.io_utils import ImportHelper

from ..applying import apply_take, check
from ..character import Character
from ..errors import GazeError
from ..take import read_take
from .settings import Settings, active_settings


class Command:
    """Runs `act` on the active character, and shows a `GazeError` as one message."""

    bl_options: ClassVar = {"UNDO"}

    def execute(self, context: Context) -> set[str]:
        return self.guarded(lambda: self.act(context, active_settings(context)))

    def guarded(self, work: Callable[[], set[str] | None]) -> set[str]:
        try:
            return work() or {"FINISHED"}
        except GazeError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}

    def apply(self, settings: Settings, path: Path, saw_scene: bool = False) -> None:
        character, take = settings.character(), read_take(path)
        outcome = apply_take(bpy.context, character, take, path.stem, settings.options(saw_scene))
        settings.last_take, settings.saw_scene = str(path), saw_scene
        self.report(
            {"INFO"}, f"{outcome.keys} keys on {character.armature.name}, to frame {outcome.last_frame}"
        )
        for warning in outcome.warnings:
            self.report({"WARNING"}, warning)


class ChoosesFile(ImportHelper):
    def invoke(self, context: Context, event: Event) -> set[str]:
        def browse() -> set[str]:
            check(active_settings(context).character())
            return ImportHelper.invoke(self, context, event)

        return self.guarded(browse)

    @property
    def path(self) -> Path:
        return Path(bpy.path.abspath(self.filepath)).absolute()


class ImportTake(Command, ChoosesFile, Operator):
    """Add a take's head, eye and face motion to the selected character"""

    bl_idname = "import_anim.avatar_gaze"
    bl_label = "Import Take"

    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})

    def act(self, context: Context, settings: Settings) -> None:
        self.apply(settings, self.path)


class ApplyAgain(Command, Operator):
    """Apply the last take again, with the present strengths and parts"""

    bl_idname = "avatar_gaze.apply_again"
    bl_label = "Apply Again"

    def act(self, context: Context, settings: Settings) -> None:
        if not settings.last_take:
            raise GazeError("Import a take, or watch something, first.")
        self.apply(settings, Path(settings.last_take), settings.saw_scene)


class ChooseParts(Command, Operator):
    """Choose the bones and shape keys yourself, starting from those that were found"""

    bl_idname = "avatar_gaze.choose_parts"
    bl_label = "Change"

    def act(self, context: Context, settings: Settings) -> None:
        settings.choose(Character.found(settings.id_data))


class FindParts(Command, Operator):
    """Forget your choices, and find the bones and shape keys by their names"""

    bl_idname = "avatar_gaze.find_parts"
    bl_label = "Find by Name"

    def act(self, context: Context, settings: Settings) -> None:
        settings.is_chosen = False


class AddShape(Command, Operator):
    """Move one more shape key"""

    bl_idname = "avatar_gaze.add_shape"
    bl_label = "Add Shape Key"

    def act(self, context: Context, settings: Settings) -> None:
        for index in reversed(range(len(settings.shapes))):
            if not settings.shapes[index].shape:  # the user has cleared it
                settings.shapes.remove(index)
        settings.shapes.add()


CLASSES = (ImportTake, ApplyAgain, ChooseParts, FindParts, AddShape)
