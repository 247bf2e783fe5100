import pytest

from avatar_gaze.avatar import load_avatar


@pytest.fixture(scope="session")
def head():
    return load_avatar(None)
