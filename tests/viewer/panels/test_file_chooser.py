from avatar_gaze.viewer.panels.file_chooser import listing


def test_folders_come_first_and_only_wanted_files_are_listed(tmp_path):
    for name in ("b.VRM", "A.glb", "notes.txt", ".hidden.glb"):
        (tmp_path / name).touch()
    (tmp_path / "zoo").mkdir()
    assert listing(tmp_path, [".glb", ".vrm"]) == [("zoo", True), ("A.glb", False), ("b.VRM", False)]
