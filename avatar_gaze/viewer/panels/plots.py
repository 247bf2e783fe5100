"""The last few seconds of the eye, head, blink and brow curves, scrolling to the left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter

import numpy as np
from imgui_bundle import ImVec4, imgui

from avatar_gaze.pose import Pose
from avatar_gaze.viewer import theme
from avatar_gaze.viewer.layout import GAP, Rect
from avatar_gaze.viewer.panels import widgets
from avatar_gaze.viewer.session import HISTORY_SECONDS

_ANGLE_STEP = 15  # degrees; an angle's axis grows and shrinks by this much
_MARGIN = 4


@dataclass(frozen=True)
class Lane:
    title: str
    curves: dict[str, ImVec4]
    are_angles: bool = True


_LANES = (
    Lane("Yaw", {"eye_yaw": theme.ACCENT, "head_yaw": theme.AMBER}),
    Lane("Pitch", {"eye_pitch": theme.ACCENT, "head_pitch": theme.AMBER}),
    Lane("Lids and brows", {"blink": theme.VIOLET, "brow": theme.GREEN}, are_angles=False),
)


def draw_plots(rect: Rect, history: Sequence[Pose]) -> None:
    with widgets.card("plots", rect), widgets.font_size(theme.SMALL_FONT_SIZE):
        left, top = imgui.get_cursor_screen_pos()
        width, height = imgui.get_content_region_avail()
        step = (height + GAP) // len(_LANES)
        for index, lane in enumerate(_LANES):
            _draw_lane(lane, Rect(left, top + index * step, width, step - GAP), history or [Pose()])


def _draw_lane(lane: Lane, rect: Rect, history: Sequence[Pose]) -> None:
    times, *curves = np.array(list(map(attrgetter("time", *lane.curves), history))).T
    if lane.are_angles:
        high = _ANGLE_STEP * max(1, math.ceil(np.abs(curves).max() / _ANGLE_STEP))
        low, title = -high, f"{lane.title}  ±{high}°"
    else:
        low, high, title = 0, 1, lane.title
    _draw_caption(lane, title, rect)

    caption_height = imgui.get_text_line_height() + _MARGIN
    area = rect._replace(top=rect.top + caption_height, height=rect.height - caption_height)
    canvas = imgui.get_window_draw_list()
    canvas.add_rect_filled(*area.corners, theme.packed(theme.BACKDROP), 4)
    y_range = (area.bottom - _MARGIN, area.top + _MARGIN)
    zero = float(np.interp(0, (low, high), y_range))
    canvas.add_line((area.left, zero), (area.right, zero), theme.packed(theme.CONTROL))
    x = np.interp(times - times[-1], (-HISTORY_SECONDS, 0), (area.left + 1, area.right - 1))
    for values, colour in reversed(list(zip(curves, lane.curves.values(), strict=True))):
        y = np.interp(values, (low, high), y_range)
        canvas.add_polyline(np.column_stack((x, y)).tolist(), theme.packed(colour), thickness=1.5, flags=0)


def _draw_caption(lane: Lane, title: str, rect: Rect) -> None:
    canvas = imgui.get_window_draw_list()
    canvas.add_text((rect.left, rect.top), theme.packed(theme.MUTED), title)
    right = rect.right
    for curve, colour in reversed(lane.curves.items()):
        name = curve.partition("_")[0]
        right -= imgui.calc_text_size(name).x
        canvas.add_text((right, rect.top), theme.packed(colour), name)
        right -= GAP
