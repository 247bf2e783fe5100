"""The picture as the model sees it, with arrows for covert attention, eye and head (2003 paper, figure 5)."""

from dataclasses import dataclass
from math import cos, radians, sin
from typing import TYPE_CHECKING

import cv2
import numpy as np

from avatar_gaze.common.geometry import Pinhole
from avatar_gaze.errors import InputError, suggest
from avatar_gaze.pose import Pose

if TYPE_CHECKING:
    from avatar_gaze.percept import Percept

VIEWS = (
    "picture",
    "guidance",
    "saliency",
    "foveated",
    "intensity",
    "colour",
    "orientation",
    "flicker",
    "motion",
)

Point = tuple[float, float]
MIDDLE = (0.5, 0.5)

_ARROW = np.array([(0.1, 0), (0.66, 0.33), (0.58, 0.1), (1.1, 0.1), (1.1, -0.1), (0.58, -0.1), (0.66, -0.33)])
_ARROW_SHARE = 0.06  # of the picture's longer side
_SUBPIXEL_BITS = 4
_PICTURE_UNDER_HEAT = 0.3


@dataclass(frozen=True)
class Marker:
    """An arrow. Each comes from its own side, so that all three show when they point at one place."""

    name: str
    fill: tuple[int, int, int]
    edge: tuple[int, int, int]
    bearing: float  # degrees from the tip to the tail, clockwise from the right

    def outline(self, x: float, y: float, length: float) -> np.ndarray:
        """The corners, clockwise, of an arrow that points at pixel (x, y)."""
        c, s = cos(radians(self.bearing)), sin(radians(self.bearing))
        return _ARROW[::-1] @ np.array([[c, s], [-s, c]]) * length + (x, y)


ATTENTION = Marker("attention", fill=(150, 150, 150), edge=(20, 20, 20), bearing=270)
EYE = Marker("eye", fill=(0, 0, 0), edge=(255, 255, 255), bearing=30)
HEAD = Marker("head", fill=(255, 255, 255), edge=(20, 20, 20), bearing=150)


def arrows(
    pose: Pose, fov: float, width: float, height: float, seat: Point = MIDDLE
) -> dict[Marker, np.ndarray]:
    """Each marker's outline in a picture of this size. One that points past the picture stops at its edge.

    For a mirrored pose, mirror the seat too.
    """
    points = {
        HEAD: Pinhole(fov, width / height, seat).point_at(pose.head_yaw, pose.head_pitch),
        ATTENTION: (pose.attention_x, pose.attention_y),
        EYE: (pose.gaze_x, pose.gaze_y),
    }
    length = _ARROW_SHARE * max(width, height)
    return {
        marker: marker.outline(min(max(x, 0), 1) * width, min(max(y, 0), 1) * height, length)
        for marker, (x, y) in points.items()
    }


def view_of(pixels: np.ndarray, percept: "Percept | None", view: str) -> np.ndarray:
    """One of `VIEWS`, at the size of `pixels`. Without a percept, every view is the picture."""
    if view not in VIEWS:
        raise InputError(f"There is no view {view!r}. {suggest(view, VIEWS)}")
    if view == "picture" or percept is None:
        return pixels
    if view == "foveated":
        return cv2.resize(percept.foveated(), pixels.shape[1::-1], interpolation=cv2.INTER_LINEAR)
    maps = {"saliency": percept.saliency, "guidance": percept.guidance, **percept.channels}
    return heat_map(pixels, maps.get(view, np.zeros((1, 1), np.float32)))  # a channel may be switched off


def heat_map(pixels: np.ndarray, values: np.ndarray) -> np.ndarray:
    """A map, scaled to its own peak, glowing over a dim grey copy of the picture."""
    peak = float(values.max())
    levels = np.asarray(values * (255 / peak if peak > 1e-12 else 0), np.float32)
    smooth = cv2.resize(levels, pixels.shape[1::-1], interpolation=cv2.INTER_CUBIC)
    glow = cv2.applyColorMap(smooth.clip(0, 255).astype(np.uint8), cv2.COLORMAP_INFERNO)
    grey = cv2.cvtColor(cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    return cv2.addWeighted(cv2.cvtColor(glow, cv2.COLOR_BGR2RGB), 0.9, grey, _PICTURE_UNDER_HEAT, 0)


def annotate(
    pixels: np.ndarray,
    pose: Pose,
    fov: float,
    percept: "Percept | None" = None,
    view: str = "picture",
    mirror: bool = False,
    seat: Point = MIDDLE,
) -> np.ndarray:
    """A new RGB picture: the view, with the arrows. `mirror` flips both; pass the engine's pose and seat."""
    shown = view_of(pixels, percept, view)
    canvas = cv2.flip(shown, 1) if mirror else shown.copy()
    height, width = canvas.shape[:2]
    thickness = max(1, round(max(width, height) / 640))
    if mirror:
        pose, seat = pose.mirrored(), (1 - seat[0], seat[1])
    for marker, outline in arrows(pose, fov, width, height, seat).items():
        corners = [np.round((outline - 0.5) * 2**_SUBPIXEL_BITS).astype(np.int32)]
        cv2.fillPoly(canvas, corners, marker.fill, cv2.LINE_AA, _SUBPIXEL_BITS)
        cv2.polylines(canvas, corners, True, marker.edge, thickness, cv2.LINE_AA, _SUBPIXEL_BITS)
    return canvas
