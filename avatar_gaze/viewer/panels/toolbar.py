"""The row at the top: what is watched, who watches, and the record button."""

from imgui_bundle import imgui
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from avatar_gaze.avatar import SUFFIXES as AVATAR_SUFFIXES
from avatar_gaze.viewer import theme
from avatar_gaze.viewer.layout import Rect
from avatar_gaze.viewer.panels import widgets
from avatar_gaze.viewer.panels.file_chooser import FileChooser, Request
from avatar_gaze.viewer.session import Session
from avatar_gaze.viewer.state import ViewState

_SOURCES = {
    "camera": f"{icons.ICON_FA_CAMERA}   Camera",
    "screen": f"{icons.ICON_FA_DESKTOP}   Screen",
    "demo": f"{icons.ICON_FA_SHAPES}   Demo scene",
}
_MENU_WIDTH = 300
_WIDTH_FOR_WORDS = 700  # a narrower toolbar shows icons alone
_LONGEST_NAME = 160


class Toolbar:
    def __init__(self, session: Session, state: ViewState, chooser: FileChooser) -> None:
        self._session, self._state, self._chooser = session, state, chooser
        self._typed_source = ""
        self._shows_words = True

    def draw(self, rect: Rect) -> None:
        self._shows_words = rect.width >= _WIDTH_FOR_WORDS
        with widgets.bare_panel("toolbar", rect):
            imgui.set_cursor_pos_y((rect.height - imgui.get_frame_height()) // 2)
            source = self._session.pipeline.source
            if self._menu("source", icons.ICON_FA_VIDEO, source.path.name if source.path else source.name):
                self._draw_sources()
                imgui.end_popup()
            imgui.same_line()
            if self._menu("avatar", icons.ICON_FA_USER, self._session.avatar_name):
                self._draw_avatars()
                imgui.end_popup()
            self._draw_buttons()

    def _label(self, icon: str, words: str) -> str:
        return f"{icon}  {words}" if self._shows_words else icon

    def _menu(self, name: str, icon: str, chosen: str) -> bool:
        """A button with a menu under it. Returns whether the menu is open."""
        label = self._label(icon, f"{widgets.shortened(chosen, _LONGEST_NAME)}   {icons.ICON_FA_ANGLE_DOWN}")
        if widgets.button(f"{label}###{name}", f"Choose the {name}"):
            imgui.open_popup(name)
        imgui.set_next_window_pos((imgui.get_item_rect_min().x, imgui.get_item_rect_max().y + 4))
        imgui.set_next_window_size((_MENU_WIDTH, 0))
        return imgui.begin_popup(name)

    def _draw_sources(self) -> None:
        session = self._session
        for name, label in _SOURCES.items():
            is_open = session.pipeline.source.name in (name, f"{name}:0")
            if imgui.selectable(label, is_open)[0] and not is_open:
                session.open_source(name)
        if imgui.selectable(f"{icons.ICON_FA_FOLDER_OPEN}   Video, image or folder…", False)[0]:
            self._chooser.ask(
                Request("Open a source", lambda path: session.open_source(str(path)), takes_folder=True)
            )
        imgui.separator()
        entered, self._typed_source = widgets.text_field(
            "source", "camera:1, screen:2, a stream URL", self._typed_source
        )
        if entered and self._typed_source.strip():
            session.open_source(self._typed_source.strip())
            self._typed_source = ""  # a URL may hold a password
            imgui.close_current_popup()
        if session.pipeline.source.kind == "screen":
            _, session.hides_own_window = imgui.checkbox(
                "Hide this window from the avatar", session.hides_own_window
            )
            widgets.tooltip(
                "Turn this off if another window covers this one: the avatar cannot see that place."
            )

    def _draw_avatars(self) -> None:
        session = self._session
        if imgui.selectable(f"{icons.ICON_FA_USER}   Built-in head", False)[0]:
            session.open_avatar(None)
        if imgui.selectable(f"{icons.ICON_FA_FOLDER_OPEN}   GLB, glTF, VRM or mesh…", False)[0]:
            self._chooser.ask(Request("Open an avatar", session.open_avatar, AVATAR_SUFFIXES))
        imgui.separator()
        if imgui.checkbox("Mirror the motion", session.mirrors_motion)[0]:
            session.toggle_mirror()
        widgets.tooltip("Swap left and right turns in this window (M). Takes and targets do not change.")

    def _draw_buttons(self) -> None:
        recorder, state = self._session.recording.recorder, self._state
        record = self._label(icons.ICON_FA_CIRCLE_DOT, "Record")
        if recorder:
            record = self._label(icons.ICON_FA_STOP, widgets.clock(recorder.duration))
        record_width = max(
            widgets.button_width(record), widgets.button_width(self._label(icons.ICON_FA_STOP, "Record"))
        )
        toggles = {
            "clean": (
                self._label(icons.ICON_FA_EXPAND, "Clean"),
                "The avatar alone on a key colour, for OBS (C)",
            ),
            "key_list": (self._label(icons.ICON_FA_KEYBOARD, "Keys"), "List the keys (H)"),
            "sidebar": (self._label(icons.ICON_FA_SLIDERS, "Panel"), "Settings and outputs (S)"),
        }
        spacing = imgui.get_style().item_spacing.x
        widgets.align_right(
            record_width + sum(widgets.button_width(label) + spacing for label, _ in toggles.values())
        )
        fill = theme.RECORDING if recorder else theme.CONTROL
        if widgets.button(f"{record}###record", self._record_hint(), fill, record_width):
            self._session.toggle_recording()
        for name, (label, hint) in toggles.items():
            imgui.same_line()
            if widgets.toggle(f"{label}###{name}", getattr(state, name), hint):
                state.toggle(name)

    def _record_hint(self) -> str:
        recording = self._session.recording
        if recording.recorder:
            return f"Stop, and save {recording.recorder.paths[0].name} (R)"
        return f"Record a take in {recording.folder} (R). Choose its formats under Output."
