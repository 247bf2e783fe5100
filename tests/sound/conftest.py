import pytest

from tests.sound.devices import install


@pytest.fixture
def system(monkeypatch):
    return install(monkeypatch)
