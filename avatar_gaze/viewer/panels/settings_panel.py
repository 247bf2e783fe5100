"""A control for every parameter that `config` declares, with presets and a filter."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from imgui_bundle import imgui, imgui_ctx
from imgui_bundle.immapp import icons_fontawesome_6 as icons

from avatar_gaze.config import PARAMETERS, PRESETS, SECTIONS, Config
from avatar_gaze.config.parameters import Parameter
from avatar_gaze.viewer import theme
from avatar_gaze.viewer.panels import widgets
from avatar_gaze.viewer.panels.file_chooser import FileChooser, Request
from avatar_gaze.viewer.session import Session

FAVOURITES = {
    "head.amount": "Head movement",
    "life.liveliness": "Liveliness",
    "saccade.reaction_speed": "Reaction speed",
    "life.eye_contact": "Eye contact",
    "blink.rate": "Blinks",
}
"""What animators reach for. These come first, and again in their own sections."""

# Sections come in `config`'s order. A heading stands above each of these.
HEADINGS = {"head": "Moving", "regions": "Choosing", "fovea": "Seeing"}

_PRESETS = {name: Config.preset(name) for name in PRESETS}
_SLIDER_HEIGHT = 14
_CHOICE_WIDTH = 120
_LOGARITHMIC_FROM = 50  # the ratio of a range's ends


def title_of(section: str) -> str:
    return (SECTIONS[section].__doc__ or section).splitlines()[0]


@lru_cache(maxsize=1)
def matching(words: str) -> dict[str, list[Parameter]]:
    """By section, the parameters whose name, help or section's title holds each of `words`."""
    found: dict[str, list[Parameter]] = {}
    for key, parameter in PARAMETERS.items():
        section = key.partition(".")[0]
        text = f"{key} {parameter.help} {title_of(section)}".lower()
        if all(word in text for word in words.lower().split()):
            found.setdefault(section, []).append(parameter)
    return found


class SettingsPanel:
    def __init__(self, session: Session, chooser: FileChooser) -> None:
        self._session, self._chooser = session, chooser
        self._filter = ""

    def draw(self) -> None:
        self._draw_presets()
        _, self._filter = widgets.text_field(
            "filter", f"{icons.ICON_FA_MAGNIFYING_GLASS}  Find a setting", self._filter
        )
        with imgui_ctx.begin_child(f"parameters {bool(self._filter)}"):
            if self._filter.strip():
                self._draw_matches()
            else:
                self._draw_sections()

    def _draw_presets(self) -> None:
        session = self._session
        buttons = {
            f"{icons.ICON_FA_ROTATE_LEFT}##reset": (
                "Reset to the preset",
                lambda: session.choose_preset(session.preset),
            ),
            f"{icons.ICON_FA_FOLDER_OPEN}##load": ("Load settings", self._ask_to_load),
            f"{icons.ICON_FA_FLOPPY_DISK}##save": ("Save these settings as TOML", self._ask_to_save),
        }
        spacing = imgui.get_style().item_spacing.x
        imgui.set_next_item_width(-len(buttons) * (widgets.ICON_BUTTON_WIDTH + spacing))
        if chosen := widgets.menu("preset", f"Preset: {session.preset}", PRESETS, session.preset):
            session.choose_preset(chosen)
        for label, (hint, act) in buttons.items():
            imgui.same_line()
            if widgets.button(label, hint, width=widgets.ICON_BUTTON_WIDTH):
                act()

    def _ask_to_load(self) -> None:
        self._chooser.ask(Request("Load settings", self._session.load_settings, [".toml"]))

    def _ask_to_save(self) -> None:
        self._chooser.ask(
            Request("Save settings", self._session.save_settings, [".toml"], new_name="gaze.toml")
        )

    def _draw_matches(self) -> None:
        found = matching(self._filter)
        for section, parameters in found.items():
            widgets.heading(title_of(section))
            for parameter in parameters:
                self._draw_parameter(parameter)
        if not found:
            widgets.note("No setting has those words.")

    def _draw_sections(self) -> None:
        with imgui_ctx.push_id("favourites"):
            for key, label in FAVOURITES.items():
                self._draw_parameter(PARAMETERS[key], label)
        for section, parameters in matching("").items():
            if section in HEADINGS:
                widgets.heading(HEADINGS[section])
            self._draw_section(section, parameters)

    def _draw_section(self, section: str, parameters: list[Parameter]) -> None:
        if widgets.fold(title_of(section), is_marked=any(map(self._is_changed, parameters))):
            for parameter in parameters:
                self._draw_parameter(parameter)
            imgui.spacing()

    def _is_changed(self, parameter: Parameter) -> bool:
        return self._session.config[parameter.key] != _PRESETS[self._session.preset][parameter.key]

    def _draw_parameter(self, parameter: Parameter, label: str = "") -> None:
        session, key = self._session, parameter.key
        value, usual = session.config[key], _PRESETS[session.preset][key]
        with imgui_ctx.push_id(key), imgui_ctx.begin_group(), widgets.compact():
            imgui.align_text_to_frame_padding()
            imgui.text_colored(theme.TEXT if value == usual else theme.AMBER, label or _label_of(key))
            new_value = self._control(parameter, value)
        widgets.tooltip(parameter.help, _details_of(parameter, usual))
        if imgui.is_item_clicked(imgui.MouseButton_.right):
            new_value = usual
        if new_value != value:
            session.set_parameter(key, new_value)

    def _control(self, parameter: Parameter, value: Any) -> Any:
        match parameter.kind:
            case "float" | "int":
                return _number_control(parameter, value)
            case "bool":
                widgets.align_right(imgui.get_frame_height())
                return imgui.checkbox("##switch", value)[1]
            case "choice":
                widgets.align_right(_CHOICE_WIDTH)
                imgui.set_next_item_width(_CHOICE_WIDTH)
                return widgets.menu("choice", value, parameter.choices, value) or value
            case "path":
                return self._path_control(parameter, value)
            case "regions" | "weights":
                return () if _clear_button(f"{len(value)} {parameter.kind}" if value else "") else value

    def _path_control(self, parameter: Parameter, value: str) -> str:
        if value:
            return "" if _clear_button(widgets.shortened(Path(value).name, _CHOICE_WIDTH)) else value
        widgets.align_right(widgets.button_width("Choose…"))
        if widgets.button("Choose…"):
            self._chooser.ask(
                Request("Choose a file", lambda path: self._session.set_parameter(parameter.key, str(path)))
            )
        return value


def _label_of(key: str) -> str:
    return key.partition(".")[2].replace("_", " ").replace("fov", "field of view").capitalize()


def _details_of(parameter: Parameter, usual: Any) -> str:
    if parameter.kind not in ("float", "int"):
        return parameter.key
    return (
        f"{parameter.key}: {parameter.low:g} to {parameter.high:g} {parameter.unit}".strip()
        + f", preset {usual:g}"
    )


def _number_control(parameter: Parameter, value: float) -> float | str:
    """A value to type over, above a slider."""
    typed = widgets.typed_number(value, parameter.unit.replace("1/", "/"))
    low, high = parameter.low, parameter.high
    logarithmic = low > 0 and high / low >= _LOGARITHMIC_FROM
    size = (imgui.get_content_region_avail().x, _SLIDER_HEIGHT)
    slid = widgets.slider("slider", value, low, high, size, logarithmic)
    if slid == value:
        return typed
    return min(max(round(slid) if parameter.kind == "int" else float(f"{slid:.3g}"), low), high)


def _clear_button(content: str) -> bool:
    label = f"{content}  {icons.ICON_FA_XMARK}" if content else "none"
    widgets.align_right(widgets.button_width(label))
    imgui.begin_disabled(not content)
    clicked = widgets.button(label)
    imgui.end_disabled()
    return clicked
