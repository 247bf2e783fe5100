from avatar_gaze.config import PARAMETERS, SECTIONS
from avatar_gaze.viewer.panels.settings_panel import FAVOURITES, HEADINGS, matching


def test_favourites_and_headings_name_what_the_config_has():
    assert set(FAVOURITES) <= set(PARAMETERS)
    assert set(HEADINGS) <= set(SECTIONS)


def test_an_empty_filter_lists_every_parameter_in_the_order_of_the_config():
    assert [parameter.key for found in matching("").values() for parameter in found] == list(PARAMETERS)
