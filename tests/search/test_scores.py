import numpy as np
import pytest

from avatar_gaze import Config
from avatar_gaze.search import Fixation, train
from avatar_gaze.search.detection import compare_strategies, count_detections, model_search, random_search
from avatar_gaze.search.examples import find_examples
from tests.search.discs import red_among_white

CONFIG = Config.preset("itti1998")


def targets_at(*places):
    mask = np.zeros((480, 640), bool)
    for x, y in places:
        mask[y - 2 : y + 2, x - 2 : x + 2] = True
    return mask


def rows_of(table):
    lines = [line.strip("|").split("|") for line in table.splitlines() if line.startswith("|")]
    return {name.strip(): [float(cell.split()[0]) for cell in cells] for name, *cells in lines[2:]}


def test_false_detections_are_the_fixations_that_touch_no_target():
    places = [(300, 50), (120, 100), (100, 100), (300, 300), (500, 425), (500, 400), (9, 9)]
    path = [Fixation(x, y, 0.04 * shift) for shift, (x, y) in enumerate(places, 1)]
    result = count_detections(path, targets_at((100, 100), (500, 400)), radius=20)
    assert (result.before_first, result.before_all) == (1, 3)


def test_search_time_follows_the_1999_papers_example():
    result = count_detections([Fixation(100, 100, 0.08)], targets_at((100, 100)), radius=20)
    assert result.seconds == pytest.approx(2.2, abs=0.05)


def test_random_search_visits_about_half_of_the_places_that_cover_the_picture():
    means = [random_search(targets_at((40 + 70 * n, 30 + 50 * n)), CONFIG, n).before_first for n in range(8)]
    assert 10 < np.mean(means) < 16  # the 2001 paper counts 15.5 visits for this focus


def test_a_search_for_an_invisible_target_still_ends():
    blank = np.zeros((480, 640, 3), np.uint8)
    for picture in (blank, red_among_white(seed=0)[0]):
        assert 0 < model_search(picture, targets_at((636, 476)), CONFIG).before_first < 45


def test_trained_weights_beat_the_naive_sum_on_street_scenes(shared_data):
    config = CONFIG.updated({"saliency.weights": train(shared_data / "search" / "train")})
    results = compare_strategies(find_examples(shared_data / "search" / "test"), config)
    means = {name: np.mean([each.before_first for each in result]) for name, result in results.items()}
    assert max(means["trained"], means["global"], means["iterative"]) < means["naive"] < means["random"]


def test_train_then_evaluate_search_scores_every_strategy(run, examples, tmp_path):
    assert "red_green" in run("train", examples, "-o", tmp_path / "red.json")
    rows = rows_of(run("evaluate", "search", examples, "--weights", tmp_path / "red.json"))
    assert list(rows) == ["naive", "global", "iterative", "trained", "random"]
    assert rows["trained"][0] == 0 < rows["naive"][0] < rows["random"][0]
    assert "trained" not in rows_of(run("evaluate", "search", examples))


def write_fixations(folder, line="{name}.png,1,{x},{y}", header="image,observer,x,y", encoding="utf-8"):
    lines = [line.format(name=seed, x=x, y=y) for seed in range(4) for x, y in red_among_white(seed)[2]]
    (folder / "fixations.csv").write_text("\n".join([header, *lines]), encoding)


def test_fixations_on_the_discs_score_above_the_centre_baseline(run, examples):
    write_fixations(examples)
    rows = rows_of(run("evaluate", "fixations", examples))
    assert rows["saliency"][0] > 2 > rows["centre"][0]
    assert rows["saliency"][1] > 0.95 > rows["centre"][1]


def test_a_spreadsheets_fixations_give_the_same_scores(run, examples):
    write_fixations(examples)
    clean = run("evaluate", "fixations", examples)
    write_fixations(examples, "{y},0;{x},0;Stimuli\\{name}.PNG", "Y;X;Image", "utf-16")
    assert run("evaluate", "fixations", examples) == clean


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("{name}.png,1,0.{x},0.{y}", "not fractions"),
        ("{name}.png,1,{x}0,{y}0", "outside its 640x480"),
        ("other{name}.png,1,{x},{y}", "names none of the pictures"),
    ],
)
def test_fixations_that_do_not_fit_the_pictures_are_refused(refusal, examples, line, cause):
    write_fixations(examples, line)
    assert cause in refusal("evaluate", "fixations", examples)
