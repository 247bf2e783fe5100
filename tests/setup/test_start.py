import os
import re
import sys
import tomllib
from pathlib import Path

import av
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import start
from avatar_gaze.outputs import load_take

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in programs are shell scripts")


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """Makes shell scripts that are the only programs on the PATH, and that note their arguments."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def make(name, script=""):
        (tmp_path / name).write_text(f'#!/bin/sh\necho "$*" >> "$0.log"\n{script}\n')
        (tmp_path / name).chmod(0o755)
        (tmp_path / f"{name}.log").write_text("")
        return tmp_path / f"{name}.log"

    return make


@pytest.fixture
def debian(programs, monkeypatch):
    """A user's Debian that lacks only EGL and Xvfb."""
    programs("apt-get")
    programs(
        "dpkg-query", 'for name; do case $name in libegl1|xvfb) ;; *) echo "$name installed";; esac; done'
    )
    monkeypatch.setattr(os, "geteuid", lambda: 1000)


def test_missing_system_packages_are_installed_where_that_is_allowed(debian, programs, capfd):
    log = programs("sudo")
    start.install_system_packages(for_development=True)
    assert re.search(r"apt-get .* install .*recommends libegl1 xvfb$", log.read_text())
    assert "sudo apt" not in capfd.readouterr().err


@pytest.mark.parametrize(("for_development", "names"), [(False, "libegl1"), (True, "libegl1 xvfb")])
def test_where_it_is_not_the_exact_apt_line_is_printed(debian, programs, capfd, for_development, names):
    programs("sudo", "exit 1")
    start.install_system_packages(for_development)
    assert f"sudo apt install {names}\n" in capfd.readouterr().err


def test_packages_are_installed_once_and_again_after_a_failure(programs, tmp_path, monkeypatch):
    monkeypatch.setattr(start, "VENV", tmp_path)
    monkeypatch.setattr(start, "PYTHON", tmp_path / "python")
    programs("python", 'test "$3" != install')
    with pytest.raises(SystemExit, match="pip could not"):
        start.install_python_packages(for_development=False)
    log = programs("python")
    for for_development in (False, False, True, True, False):
        start.install_python_packages(for_development)
    installs = re.findall(r"--constraint requirements.lock --editable (.*)", log.read_text())
    assert installs == [".", ".[test,lint,tools]"]


def test_without_a_display_the_demo_becomes_a_video_and_a_take(tmp_path, monkeypatch, capfd):
    monkeypatch.delenv("DISPLAY", raising=False)
    monkeypatch.setattr(sys, "platform", "linux")
    for step in ("install_system_packages", "install_python_packages"):
        monkeypatch.setattr(start, step, lambda for_development: None)
    for name, value in {"PYTHON": Path(sys.executable), "OUTPUT": tmp_path, "DEMO_SECONDS": 0.2}.items():
        monkeypatch.setattr(start, name, value)
    assert start.main([]) == 0
    video, take = re.findall(r": +(.*)", capfd.readouterr().out)
    with av.open(video) as container:
        assert len(list(container.decode(video=0))) == len(load_take(take)) == 6


def test_the_lock_pins_every_dependency_within_its_bounds_and_names_no_host():
    lock = start.LOCK.read_text()
    pins = re.findall(r"^([\w.-]+)==(\S+)", lock, re.MULTILINE)
    project = tomllib.loads((start.ROOT / "pyproject.toml").read_text())["project"]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for needed in map(Requirement, group):
            versions = [version for name, version in pins if name == canonicalize_name(needed.name)]
            assert versions, f"{needed} is not in the lock: run the command in its first lines"
            assert all(version in needed.specifier for version in versions), needed
    assert "://" not in lock


def test_a_display_that_leads_nowhere_is_no_display(xvfb, monkeypatch):
    monkeypatch.setattr(start, "PYTHON", Path(sys.executable))
    monkeypatch.setenv("DISPLAY", xvfb)
    assert start.has_display()
    monkeypatch.setenv("DISPLAY", "not a display")
    assert not start.has_display()
