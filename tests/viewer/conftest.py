import pytest

from tests.conftest import xvfb
from tests.viewer.scenes import write_clip

module_xvfb = pytest.fixture(xvfb.__wrapped__, scope="module", name="module_xvfb")


@pytest.fixture(scope="session")
def clip(tmp_path_factory):
    return write_clip(tmp_path_factory.mktemp("clip") / "disc.mp4", seconds=20)


@pytest.fixture
def memory_file(tmp_path, monkeypatch):
    path = tmp_path / "state" / "viewer.json"
    monkeypatch.setattr("avatar_gaze.viewer.memory.memory_path", lambda: path)
    return path
