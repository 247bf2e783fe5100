from math import exp

import numpy as np
import pytest

from avatar_gaze import AvatarGazeError, Config
from avatar_gaze.cli.main import main
from avatar_gaze.evaluation.gaze import find_clips, read_gaze, score_clip
from avatar_gaze.evaluation.scores import auc, closeness, nss
from avatar_gaze.evaluation.tables import read_table
from avatar_gaze.render.video import VideoWriter
from tests.scenes import HEIGHT, WIDTH, disc, plain

CLEAN = "frame,observer,x,y\n" + "".join(f"3,{name},{10.5 * n},20.25\n" for n, name in enumerate("abcd"))


def test_closeness_falls_over_a_twentieth_of_the_width():
    others = np.array([[0.55, 0.5], [0.5, 0.6]])
    assert closeness(np.array([[0.5, 0.5]]), others, aspect=2)[0] == pytest.approx([exp(-0.5)] * 2)


def test_nss_and_auc_of_a_perfect_and_a_blank_map():
    perfect, point = np.zeros((10, 10)), np.array([[0.25, 0.75]])
    assert (nss(perfect, point), auc(perfect, point)) == (0, 0.5)
    perfect[7, 2] = 1
    assert (nss(perfect, point), auc(perfect, point)) == pytest.approx((99**0.5, 0.995))


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace(",", ";").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.upper().encode(),
        (CLEAN + "4,a,1,1\n3,e,,\n").encode(),
        (CLEAN.replace(",", ",\N{NO-BREAK SPACE}") + "\N{NO-BREAK SPACE}\n").encode(),
    ],
    ids=[
        "mark",
        "UTF-16",
        "CRLF",
        "semicolons",
        "decimal commas",
        "upper case",
        "thin frames and gaps",
        "no-break spaces",
    ],
)
def test_tables_as_people_save_them_give_the_clean_result(tmp_path, content):
    (tmp_path / "gaze.csv").write_bytes(content)
    ((frame, points),) = read_gaze(tmp_path / "gaze.csv").items()
    assert (frame, points.tolist()) == (3, [[10.5 * n, 20.25] for n in range(4)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN.replace(".", ","), "line 2.*decimal commas"),
        ("frame;observer;x;y\n0;a;1,024;5", "decimals or thousands"),
        (CLEAN.replace("observer", "subject"), "header line"),
        (CLEAN.replace("21.0", "left"), "line 4: x must be a number"),
        (CLEAN + "End of data", "1 cells under 4 column names: 'End of data'. Mend or remove it.$"),
        (CLEAN + "3,e,12.5", "3 cells under 4 column names: '3,e,12.5'. Mend or remove it.$"),
        (CLEAN + "Saved, at last, by, the, tracker", "Mend or remove it.$"),
        (CLEAN.replace(",", ";") + "3;e;see a, b;1", "x must be a number, not 'see a, b'"),
    ],
)
def test_an_ambiguous_table_is_refused_with_the_cause(tmp_path, text, cause):
    (tmp_path / "gaze.csv").write_text(text)
    with pytest.raises(AvatarGazeError, match=cause):
        read_gaze(tmp_path / "gaze.csv")


@pytest.mark.parametrize("space", ["\N{NO-BREAK SPACE}", "\N{NARROW NO-BREAK SPACE}", " "], ids=ascii)
def test_spaces_may_group_the_digits(tmp_path, space):
    (tmp_path / "gaze.csv").write_text(f"x;y\n1{space}024,5;7\n", "utf-8")
    assert read_table(tmp_path / "gaze.csv", ("x", "y"))["x"].tolist() == [1024.5]


def test_the_command_scores_the_avatar_beside_the_baselines(tmp_path, capsys):
    with VideoWriter(tmp_path / "disc.mp4", (WIDTH, HEIGHT), 10) as video:
        for _ in range(20):
            video.write(disc(plain(), (0.75, 0.25)))
    rows = (f"{frame},{observer},240,60\n" for frame in range(8, 20) for observer in range(4))
    (tmp_path / "disc.gaze.csv").write_text("frame,observer,x,y\n" + "".join(rows))
    assert main(["evaluate", "gaze", str(tmp_path)]) == 0
    printed = capsys.readouterr().out
    row = next(line for line in printed.splitlines() if line.startswith("| disc"))
    avatar, centre, chance, _, map_auc = map(float, row.split("|")[2:-1])
    assert avatar > 0.85
    assert map_auc > 0.95
    assert (centre, chance) == (0, 0.02)
    assert "blinks a minute" in printed


def test_natural_keeps_to_the_road_in_the_racing_game(shared_data):
    (clip,) = (clip for clip in find_clips(shared_data / "gaze") if clip.name == "ChinaSpeed")
    score = score_clip(clip, Config())
    assert score.centre == pytest.approx(1.39, abs=0.01)
    assert score.agreement >= 0.8
