"""The commands. Each is one undo step."""

import tempfile
import time
from collections.abc import Callable, Generator
from math import degrees
from pathlib import Path
from typing import ClassVar

import bpy
from bpy.props import BoolProperty, IntProperty, StringProperty
from bpy.types import Context, Event, Operator
from bpy_extras.io_utils import ImportHelper

from ..applying import apply_take, check
from ..body import frame_rate
from ..character import Character
from ..errors import GazeError
from ..programs import avatar_gaze_command
from ..take import read_take
from ..watching import watch_clip, watch_scene
from .settings import EXTENSION, Settings, active_settings

_POLL_SECONDS = 0.2

Steps = Generator[str, None, None]


class _Command:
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


class _ChoosesFile(ImportHelper):
    def invoke(self, context: Context, event: Event) -> set[str]:
        def browse() -> set[str]:
            check(active_settings(context).character())
            return ImportHelper.invoke(self, context, event)

        return self.guarded(browse)

    @property
    def path(self) -> Path:
        return Path(bpy.path.abspath(self.filepath)).absolute()


class ImportTake(_Command, _ChoosesFile, Operator):
    """Add a take's head, eye and face motion to the selected character"""

    bl_idname = "import_anim.avatar_gaze"
    bl_label = "Import Take"

    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})

    def act(self, context: Context, settings: Settings) -> None:
        self.apply(settings, self.path)


class ApplyAgain(_Command, Operator):
    """Apply the last take again, with the present strengths and parts"""

    bl_idname = "avatar_gaze.apply_again"
    bl_label = "Apply Again"

    def act(self, context: Context, settings: Settings) -> None:
        if not settings.last_take:
            raise GazeError("Import a take, or watch something, first.")
        self.apply(settings, Path(settings.last_take), settings.saw_scene)


class Watching(_Command):
    """Makes a take while the user works on, then applies it. Without a window, it waits."""

    saw_scene = False
    status = ""  # of the one watch that may be running
    _steps: Steps | None = None

    @staticmethod
    def stop() -> None:
        if Watching._steps:
            Watching._steps.close()
        Watching._steps, Watching.status = None, ""

    def act(self, context: Context, settings: Settings) -> set[str] | None:
        if Watching._steps:
            raise GazeError("Wait for the watch that is running, or cancel it.")
        check(settings.character())
        chosen = context.preferences.addons[EXTENSION].preferences.program
        command = avatar_gaze_command(chosen and bpy.path.abspath(chosen))
        folder = Path(tempfile.mkdtemp(prefix="gaze_", dir=bpy.app.tempdir))
        self._take, steps = self.start(context, settings, command, folder)
        if bpy.app.background:
            for _ in steps:
                time.sleep(_POLL_SECONDS)
            return self.apply(settings, self._take, self.saw_scene)
        Watching.status = next(steps, "")
        Watching._steps = self._own_steps = steps
        self._armature = settings.id_data.session_uid  # an undo would leave a reference dangling
        self._timer = context.window_manager.event_timer_add(_POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        before, outcome = Watching.status, {"CANCELLED"}
        try:
            if Watching._steps is self._own_steps:
                outcome = self.guarded(lambda: self._advance(context))
        finally:
            if outcome != {"PASS_THROUGH"}:
                self.cancel(context)
        if Watching.status != before:
            for area in context.screen.areas:
                area.tag_redraw()
        return outcome

    def cancel(self, context: Context) -> None:
        context.window_manager.event_timer_remove(self._timer)
        if Watching._steps is self._own_steps:
            Watching.stop()

    def _advance(self, context: Context) -> set[str] | None:
        waiting = "" if context.mode in ("OBJECT", "POSE") else "Waiting for Object or Pose Mode"
        if status := next(self._own_steps, waiting):
            Watching.status = status
            return {"PASS_THROUGH"}
        armature = next((each for each in context.scene.objects if each.session_uid == self._armature), None)
        if not armature:
            raise GazeError(f"The character is not in this scene any more. Its take is {self._take}.")
        return self.apply(armature.avatar_gaze, self._take, self.saw_scene)


class WatchClip(Watching, _ChoosesFile, Operator):
    """Have the character watch a video, as if it played in front of its face"""

    bl_idname = "avatar_gaze.watch_clip"
    bl_label = "Watch a Clip"

    filter_movie: BoolProperty(default=True, options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    def start(
        self, context: Context, settings: Settings, command: list[str], folder: Path
    ) -> tuple[Path, Steps]:
        take = folder / f"{self.path.stem}.json"
        return take, watch_clip(command, self.path, take, frame_rate(context.scene), "--seed", settings.seed)


class WatchScene(Watching, Operator):
    """Have the character look at what happens around it, over the scene's frame range"""

    bl_idname = "avatar_gaze.watch_scene"
    bl_label = "Watch the Scene"
    saw_scene = True

    def start(
        self, context: Context, settings: Settings, command: list[str], folder: Path
    ) -> tuple[Path, Steps]:
        take, fov = folder / "scene.json", round(degrees(settings.fov), 2)
        return take, watch_scene(
            command, context.scene, settings.character(), fov, take, "--seed", settings.seed
        )


class CancelWatch(Operator):
    """Stop watching, and apply nothing"""

    bl_idname = "avatar_gaze.cancel_watch"
    bl_label = "Cancel"

    def execute(self, context: Context) -> set[str]:
        Watching.stop()
        return {"FINISHED"}


class ChooseParts(_Command, Operator):
    """Choose the bones and shape keys yourself, starting from those that were found"""

    bl_idname = "avatar_gaze.choose_parts"
    bl_label = "Change"

    def act(self, context: Context, settings: Settings) -> None:
        settings.choose(Character.found(settings.id_data))


class FindParts(_Command, Operator):
    """Forget your choices, and find the bones and shape keys by their names"""

    bl_idname = "avatar_gaze.find_parts"
    bl_label = "Find by Name"

    def act(self, context: Context, settings: Settings) -> None:
        settings.is_chosen = False


class AddShape(_Command, Operator):
    """Move one more shape key"""

    bl_idname = "avatar_gaze.add_shape"
    bl_label = "Add Shape Key"

    def act(self, context: Context, settings: Settings) -> None:
        settings.shapes.add()


class RemoveShape(_Command, Operator):
    """Leave this shape key alone"""

    bl_idname = "avatar_gaze.remove_shape"
    bl_label = "Remove Shape Key"

    index: IntProperty(options={"HIDDEN"})

    def act(self, context: Context, settings: Settings) -> None:
        settings.shapes.remove(self.index)


CLASSES = (
    ImportTake,
    ApplyAgain,
    WatchClip,
    WatchScene,
    CancelWatch,
    ChooseParts,
    FindParts,
    AddShape,
    RemoveShape,
)
