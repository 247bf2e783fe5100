import pytest

from tests.conftest import xvfb
from tests.viewer.scenes import write_clip

module_xvfb = pytest.fixture(xvfb.__wrapped__, scope="module", name="module_xvfb")


@pytest.fixture(scope="session")
def clip(tmp_path_factory):
    return write_clip(tmp_path_factory.mktemp("clip") / "disc.mp4", seconds=20)
