"""Making a take from a clip or from the scene. Other processes do the work; each step yields its status."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import bpy
from mathutils import Matrix

from .applying import without_takes
from .body import frame_rate
from .character import Character, armature_of
from .errors import GazeError
from .programs import running

_EYE_VIEW = Path(__file__).with_name("eye_view.py")
_FACE_TO_CAMERA = Matrix.Diagonal((-1, 1, -1, 1))  # a camera looks along its -Z


def watch_clip(command: list[str], clip: Path, take: Path, fps: float, *options: object) -> Iterator[str]:
    """With one sample a frame, the keys fall on whole frames."""
    export = [*command, "export", clip, "-o", take, "--fps", fps, *options]
    yield from running(export, take.with_suffix(".log"), f"Watching {clip.name}")


def watch_scene(
    command: list[str], scene: bpy.types.Scene, character: Character, fov: float, take: Path, *options: object
) -> Iterator[str]:
    """A second Blender renders a copy of the file, so that this one is neither changed nor kept busy."""
    fps, job = frame_rate(scene), take.with_name("job.json")
    blend, video = take.with_name("scene.blend"), take.with_suffix(".mkv")
    with without_takes(scene, character, restore=True):
        bpy.ops.wm.save_as_mainfile(filepath=str(blend), copy=True, compress=False)
    view = {
        "blend": str(blend),
        "video": str(video),
        "scene": scene.name,
        "armature": character.armature.name,
        "head": character.bones["head"],
        "camera": [list(row) for row in character.viewpoint() @ _FACE_TO_CAMERA],
        "head_size": character.head_size(),
        "fov": fov,
        "fps": fps,
        "hidden": [thing.name for thing in scene.objects if armature_of(thing) == character.armature],
        "run_scripts": bpy.context.preferences.filepaths.use_scripts_auto_execute
        and not bpy.app.autoexec_fail,
    }
    job.write_text(json.dumps(view), encoding="utf-8")
    try:
        try:
            yield from _render(job, "BLENDER_WORKBENCH")
        except GazeError:  # it needs a graphics driver, which a server may lack
            yield from _render(job, "CYCLES")
    finally:
        blend.unlink(missing_ok=True)
    yield from watch_clip(command, video, take, fps, "--set", f"engine.fov={fov}", *options)


def _render(job: Path, engine: str) -> Iterator[str]:
    if bpy.app.binary_path:
        blender = [bpy.app.binary_path, "--background", "--python-exit-code", 1, "--python", _EYE_VIEW, "--"]
    else:  # Blender is a module of an ordinary Python
        blender = [sys.executable, _EYE_VIEW]
    yield from running([*blender, job, engine], job.with_suffix(".log"), "Rendering the character's view")
