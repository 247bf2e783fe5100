import numpy as np
import pytest

from avatar_gaze import Config
from avatar_gaze.search import scan
from tests.search.discs import is_on, red_among_white
from tools.experiments.arrays import (
    BLACK,
    CONJUNCTION,
    POP_OUT,
    RED,
    WHITE,
    Bar,
    Task,
    disc_array,
    search_array,
)
from tools.experiments.bench import STILL_PRESETS
from tools.experiments.scanpaths import GREYS, attended_discs, return_times, shift_times
from tools.experiments.visual_search import ITEMS, ONE_ITEM_FOCUS, attended_first, false_detections

ITTI_1998, ITTI_1999 = STILL_PRESETS.values()

POP_OUT_TASKS = POP_OUT | {
    "orientation of red bars": Task(Bar(RED, angle=0), (Bar(RED),)),
    "dark on white": Task(Bar(BLACK), (Bar((170, 170, 170)),), WHITE),
}


@pytest.mark.parametrize("task", POP_OUT_TASKS.values(), ids=POP_OUT_TASKS)
def test_an_odd_item_is_attended_first_whatever_the_number_of_items(task):
    hits = [attended_first(task, items, seed, ITTI_1998) for items in ITEMS for seed in range(5)]
    assert np.mean(hits) >= 0.95


@pytest.mark.parametrize("task", POP_OUT.values(), ids=POP_OUT)
def test_the_iterative_competition_finds_an_odd_item_in_a_dense_array(task):
    assert attended_first(task, 40, 0, ITTI_1999)


def test_conjunction_search_grows_about_linearly():
    means = false_detections(CONJUNCTION, ONE_ITEM_FOCUS, arrays=20).mean(axis=1)
    assert 0.25 < np.polyfit(ITEMS, means, 1)[0] < 0.75  # one by one, in random order, gives 0.5
    assert np.corrcoef(ITEMS, means)[0, 1] > 0.9


def test_discs_are_attended_in_order_of_contrast():
    assert all(attended_discs(seed, ITTI_1998) == list(range(len(GREYS))) for seed in range(3))


@pytest.mark.parametrize("config", STILL_PRESETS.values(), ids=STILL_PRESETS)
def test_shifts_take_30_to_70_ms(config):
    picture, _ = search_array(CONJUNCTION, 30, seed=0)
    times = shift_times(scan(picture, config, shifts=10))
    assert len(times) == 10
    assert times.min() >= 0.03 and times.max() <= 0.07


@pytest.mark.parametrize("config", STILL_PRESETS.values(), ids=STILL_PRESETS)
@pytest.mark.parametrize("discs", [1, 2, 5])
def test_a_place_stays_inhibited_for_500_to_900_ms(config, discs):
    picture, places = disc_array(GREYS[:discs], seed=0)
    result = scan(picture, config, shifts=40)
    visits = [fixation.time for fixation in result.fixations if is_on(fixation, places[0])]
    assert 0.5 <= visits[1] - visits[0] <= 0.9
    assert min(return_times(result)) >= 0.5


@pytest.mark.parametrize(("proximity", "next_x"), [(0, 540), (0.3, 220)])
def test_the_proximity_preference_favours_the_nearer_of_two_similar_places(proximity, next_x):
    picture = np.zeros((480, 640, 3), np.uint8)
    for x, level in ((100, 255), (220, 160), (540, 170)):
        picture[224:256, x - 16 : x + 16] = level
    second = scan(picture, ITTI_1998.updated({"attention.proximity": proximity})).fixations[1]
    assert is_on(second, (next_x, 240))


def test_an_ignored_region_is_not_attended():
    picture, _, _ = red_among_white(seed=0)
    config = Config.preset("itti1998").updated({"regions.ignore": [[0, 0, 0.5, 1]]})
    assert all(fixation.x >= 320 for fixation in scan(picture, config, shifts=8).fixations)
