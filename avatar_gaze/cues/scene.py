"""Reading the cues from one frame after another."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from avatar_gaze.config import Config
from avatar_gaze.config.parameters import Region
from avatar_gaze.cues.camera import CameraMove, camera_move
from avatar_gaze.cues.change import change_between
from avatar_gaze.cues.faces import Face, FaceTracker
from avatar_gaze.cues.flow import Flow
from avatar_gaze.cues.letterbox import bar_regions, bar_sizes
from avatar_gaze.saliency.pyramid import map_shape, resize_picture, shape_at

_SIZE = 640  # the cue maps have a cell for every 16 pixels of a picture this long
_LONGEST_REPEAT = 0.11  # seconds for which the same frame again is a slower source, not a scene that stopped
_LONGEST_STEP = 1.0  # seconds; frames further apart say nothing about motion
_SHORTEST_STEP = 1e-3
_CUT_UPHEAVAL = 0.4  # a cut changes this much more of the picture than the frame before it did


@dataclass(frozen=True)
class Scene:
    picture: np.ndarray  # RGB, 320 pixels long
    flow: Flow
    change: np.ndarray  # each cell's mean change in grey levels
    camera: CameraMove
    is_new: bool  # the first frame, or the first after a cut
    faces: tuple[Face, ...] = ()
    bars: tuple[Region, ...] = ()


class SceneReader:
    def __init__(self, height: int, width: int) -> None:
        self.grid = map_shape(height, width, _SIZE)
        self._tracker = FaceTracker()
        self._last: Scene | None = None
        self._last_time = self._upheaval = 0.0

    def forget(self) -> None:
        self._last = None

    def __call__(self, frame: np.ndarray, time: float, config: Config) -> Scene:
        picture = resize_picture(frame, shape_at(1, self.grid)).copy()  # the caller may reuse its buffer
        grey = resize_picture(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), shape_at(2, self.grid))
        last, seconds = self._last, time - self._last_time
        if last and seconds < _LONGEST_REPEAT and np.array_equal(picture, last.picture):
            return replace(last, is_new=False)
        before = last.flow.now if last and seconds <= _LONGEST_STEP else grey
        scene = self._compare(picture, Flow(before, grey, max(seconds, _SHORTEST_STEP)), config)
        bars = bar_regions(bar_sizes(grey), grey.shape) if config.camera.letterbox else ()
        self._last = replace(scene, faces=self._faces(scene, config), bars=bars)
        self._last_time = time
        return self._last

    def _compare(self, picture: np.ndarray, flow: Flow, config: Config) -> Scene:
        camera = camera_move(flow) if config.camera.motion else CameraMove()
        change, upheaval = change_between(flow, camera.matrix, self.grid, config.camera.exposure)
        is_cut = config.camera.cuts and upheaval > self._upheaval + _CUT_UPHEAVAL
        self._upheaval = upheaval
        if is_cut or self._last is None:
            still = replace(flow, before=flow.now)
            return Scene(picture, still, np.zeros_like(change), CameraMove(), is_new=True)
        return Scene(picture, flow, change, camera, is_new=False)

    def _faces(self, scene: Scene, config: Config) -> tuple[Face, ...]:
        if scene.is_new or not config.faces.weight:
            self._tracker.forget()
        if config.faces.weight:
            self._tracker.follow(scene.flow, scene.change)
            self._tracker.search(scene.picture, scene.flow.seconds, config.faces)
        return self._tracker.faces
