"""A script for a second Blender: render a small, plain video from a character's eyes, in a copy of the file.

    blender --background --python eye_view.py -- JOB.json ENGINE

The camera follows the head as the animator posed it, so a take's angles add to that pose.
"""

import json
import runpy
import sys
from math import radians
from pathlib import Path
from typing import Any

import bpy  # isort: skip  (as a module, it brings mathutils with it)
import numpy as np
from mathutils import Matrix

_WIDTH, _HEIGHT = 480, 360
_CYCLES_SAMPLES = 4


def add_camera(scene: bpy.types.Scene, job: dict[str, Any]) -> None:
    armature = scene.objects[job["armature"]]
    lens = bpy.data.cameras.new("Eyes")
    lens.sensor_fit, lens.angle = "HORIZONTAL", radians(job["fov"])
    lens.clip_start, lens.clip_end = job["head_size"] / 2, job["head_size"] * 50_000
    scene.camera = camera = bpy.data.objects.new("Eyes", lens)
    scene.collection.objects.link(camera)
    frames, views = range(scene.frame_start, scene.frame_end + 1), []
    for frame in frames:
        scene.frame_set(frame)
        views.append(armature.matrix_world @ armature.pose.bones[job["head"]].matrix @ Matrix(job["camera"]))
    steady_views = runpy.run_path(str(Path(__file__).with_name("steadying.py")))["steady_views"]
    for frame, view in zip(frames, steady_views(np.array(views), job["fps"]), strict=True):
        camera.matrix_basis = Matrix(view.tolist())
        camera.keyframe_insert("location", frame=frame)
        camera.keyframe_insert("rotation_euler", frame=frame)
    scene.timeline_markers.clear()  # they may cut to other cameras
    for thing in (scene.objects[name] for name in job["hidden"]):
        thing.hide_render = True


def set_output(scene: bpy.types.Scene, video: str) -> None:
    render = scene.render
    render.resolution_x, render.resolution_y, render.resolution_percentage = _WIDTH, _HEIGHT, 100
    render.pixel_aspect_x = render.pixel_aspect_y = scene.frame_step = 1
    for extra in ("border", "compositing", "freestyle", "motion_blur", "multiview", "sequencer", "stamp"):
        setattr(render, f"use_{extra}", False)
    render.film_transparent = render.use_file_extension = False
    render.dither_intensity = 0
    render.filepath = video
    if bpy.app.version >= (5, 0):
        render.image_settings.media_type = "VIDEO"
    render.image_settings.file_format = "FFMPEG"
    render.ffmpeg.format, render.ffmpeg.codec, render.ffmpeg.audio_codec = "MKV", "H264", "NONE"
    render.ffmpeg.constant_rate_factor = "PERC_LOSSLESS"
    scene.view_settings.view_transform, scene.view_settings.exposure = "Standard", 0


def use_workbench(scene: bpy.types.Scene) -> None:
    """It needs no lamps. It shows a material's viewport colour, which people seldom set."""
    scene.display.render_aa = "FXAA"
    scene.display.shading.light, scene.display.shading.color_type = "STUDIO", "TEXTURE"
    for material in bpy.data.materials:
        nodes = material.node_tree.nodes if material.node_tree else ()
        colours = [
            node.inputs[0] for node in nodes if node.type in ("BSDF_PRINCIPLED", "BSDF_DIFFUSE", "EMISSION")
        ]
        if colours and len(set(material.diffuse_color[:3])) == 1:
            material.diffuse_color = colours[-1].default_value


def use_cycles(scene: bpy.types.Scene) -> None:
    """Under an even sky, in case the scene is not lit yet. Noise that stays in place draws no attention."""
    cycles = scene.cycles
    cycles.device, cycles.samples, cycles.max_bounces = "CPU", _CYCLES_SAMPLES, 0
    cycles.use_denoising = cycles.use_animated_seed = False
    scene.render.use_persistent_data = True
    scene.world = bpy.data.worlds.new("Sky")
    scene.world.color = (0.7, 0.7, 0.7)
    if scene.world.node_tree:
        scene.world.node_tree.nodes["Background"].inputs[0].default_value = (0.7, 0.7, 0.7, 1)


def main() -> None:
    job, engine = json.loads(Path(sys.argv[-2]).read_bytes()), sys.argv[-1]
    bpy.ops.wm.open_mainfile(filepath=job["blend"], load_ui=False, use_scripts=job["run_scripts"])
    scene = bpy.data.scenes[job["scene"]]
    add_camera(scene, job)
    set_output(scene, job["video"])
    scene.render.engine = engine
    (use_cycles if engine == "CYCLES" else use_workbench)(scene)
    bpy.ops.render.render(animation=True, scene=scene.name)


if __name__ == "__main__":
    main()
