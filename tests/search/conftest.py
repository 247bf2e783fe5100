import numpy as np
import pytest
from PIL import Image

from avatar_gaze.cli.main import main
from tests.search.discs import red_among_white


@pytest.fixture
def examples(tmp_path):
    """A folder of four pictures, each with a mask on its red disc."""
    folder = tmp_path / "examples"
    folder.mkdir()
    for seed in range(4):
        picture, mask, _ = red_among_white(seed)
        Image.fromarray(picture).save(folder / f"{seed}.png", compress_level=1)
        Image.fromarray(mask * np.uint8(255)).save(folder / f"{seed}.mask.png", compress_level=1)
    return folder


@pytest.fixture
def run(capsys):
    """Run a command that must succeed, and return what it printed."""

    def run(*words):
        status = main([str(word) for word in words])
        output = capsys.readouterr()
        assert status == 0, output.err
        return output.out

    return run


@pytest.fixture
def refusal(capsys):
    """Run a command that must fail, and return its one line of complaint."""

    def refusal(*words):
        assert main([str(word) for word in words]) == 1
        (line,) = capsys.readouterr().err.splitlines()
        return line

    return refusal
