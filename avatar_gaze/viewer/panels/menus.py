"""Menus that open under a button."""

from imgui_bundle import imgui

from avatar_gaze.viewer import theme
from avatar_gaze.viewer.layout import GAP
from avatar_gaze.viewer.panels.widgets import printable, shortened

_ENTRY_INDENT = 26


def popup_below(name: str, width: float) -> bool:
    """Begin a popup under the last widget. If it is open, end it with `imgui.end_popup`."""
    room = imgui.get_io().display_size
    width, top = min(width, room.x), imgui.get_item_rect_max().y + 4
    imgui.set_next_window_pos((max(0, min(imgui.get_item_rect_min().x, room.x - width - GAP)), top))
    imgui.set_next_window_size_constraints((width, 0), (width, max(1, room.y - top - GAP)))
    return imgui.begin_popup(name)


def entry(icon: str, words: str, is_chosen: bool = False, keeps_open: bool = False) -> bool:
    """A line of a menu. Returns whether it was clicked."""
    flags = imgui.SelectableFlags_.no_auto_close_popups if keeps_open else 0
    left = imgui.get_cursor_pos_x()
    clicked = imgui.selectable(f"##{printable(words)}", is_chosen, flags)[0]
    imgui.same_line(left)
    imgui.text_colored(theme.MUTED, icon)
    imgui.same_line(left + _ENTRY_INDENT)
    imgui.text(shortened(words, imgui.get_content_region_avail().x, keep_end=False))
    return clicked
