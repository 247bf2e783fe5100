"""The portrait camera."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from avatar_gaze.common.geometry import rotation_matrix

if TYPE_CHECKING:
    from avatar_gaze.avatar.rig.framing import Framing

# View space is scaled so that every avatar is framed as a person would be: metres, through a portrait lens.
_FRAME_HEIGHT = 0.4
_DISTANCE = 1.1
_ZOOM_ON_EYES = 3.0


@dataclass(frozen=True)
class Orbit:
    """Degrees: `yaw` swings the face to the viewer's right, and `pitch` shows it from above.

    Zooming in closes on the eyes, and from 3 up is centred between them. `pan` then moves the point looked at
    right and up, in heights of the unzoomed picture.
    """

    yaw: float = 0.0
    pitch: float = 0.0
    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)


def view_and_projection(framing: "Framing", orbit: Orbit, aspect: float) -> tuple[np.ndarray, np.ndarray]:
    scale = _FRAME_HEIGHT / max(framing.height, framing.width / 2)
    closeness = np.clip((1 - 1 / orbit.zoom) / (1 - 1 / _ZOOM_ON_EYES), 0, 1)
    target = framing.centre + closeness * (framing.eyes - framing.centre)
    view = np.eye(4)
    view[:3, :3] = scale * rotation_matrix(0, -orbit.pitch) @ rotation_matrix(-orbit.yaw, 0)
    view[:3, 3] = -view[:3, :3] @ target - (*(_FRAME_HEIGHT * np.array(orbit.pan)), _DISTANCE)

    shown_height = scale * max(framing.height, framing.width / aspect) / orbit.zoom
    focal = 2 * _DISTANCE / shown_height
    near, far = _DISTANCE / 10, _DISTANCE + 3 * scale * framing.reach
    projection = np.diag([focal / aspect, focal, (far + near) / (near - far), 0])
    projection[2, 3], projection[3, 2] = 2 * far * near / (near - far), -1
    return view, projection


def eyes_in_picture(framing: "Framing", orbit: Orbit, aspect: float = 1.0) -> tuple[float, float]:
    """Where the avatar's eyes are at rest, in fractions from the top left."""
    view, projection = view_and_projection(framing, orbit, aspect)
    right, up, _, depth = projection @ view @ np.append(framing.eyes, 1)
    return float(1 + right / depth) / 2, float(1 - up / depth) / 2
