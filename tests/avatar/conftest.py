import pytest

from avatar_gaze.avatar import load_avatar


@pytest.fixture
def load(tmp_path):
    """Saves a builder as a GLB, and loads it; with the text of a rig file, if one is given."""

    def saved_and_loaded(builder, rig=None):
        if rig is not None:
            (tmp_path / "rig.toml").write_text(rig, "utf-8")
        return load_avatar(builder.save(tmp_path / "doll.glb"), rig and tmp_path / "rig.toml")

    return saved_and_loaded
