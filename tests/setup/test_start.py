import os
import platform
import re
import site
import sys
import sysconfig
import tomllib
from pathlib import Path

import av
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import start
from avatar_gaze.outputs import load_take


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """Makes shell scripts that are the only programs on the PATH, and that note their arguments."""
    if os.name == "nt":
        pytest.skip("POSIX only: the stand-in programs are shell scripts")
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


@pytest.mark.parametrize(
    ("system", "release", "processor", "python", "message"),
    [
        ("win-arm64", "", "", (3, 12), "Windows on Arm"),
        ("win-amd64", "", "", (3, 14), ""),
        ("macosx", "13.6.1", "arm64", (3, 12), "macOS 14 or newer"),
        ("macosx", "10.16", "arm64", (3, 12), ""),
        ("macosx", "26.0", "arm64", (3, 14), ""),
        ("macosx", "15.1", "x86_64", (3, 13), ""),
        ("macosx", "15.1", "x86_64", (3, 14), "Intel Mac"),
    ],
)
def test_system_with_no_builds_is_told_so_before_any_install(system, release, processor, python, message):
    """The systems are stand-ins."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sysconfig, "get_platform", lambda: system)
        patch.setattr(sysconfig, "get_config_var", lambda _: None)
        patch.setattr(platform, "mac_ver", lambda: (release, (), processor))
        patch.setattr(sys, "platform", "darwin" if release else "win32")
        patch.setattr(sys, "version_info", python)
        patch.setattr(start, "install_system_packages", lambda _: sys.exit("installing"))
        with pytest.raises(SystemExit) as ending:
            start.main([])
    assert (message or "installing") in str(ending.value)


def test_checkout_is_found_whatever_letters_its_path_has(tmp_path, monkeypatch):
    packages = tmp_path / "José" / ".venv" / "Lib" / "site-packages"
    packages.mkdir(parents=True)
    (packages / "_avatar_gaze.pth").write_text(str(tmp_path / "José"), encoding="utf-8")
    monkeypatch.setattr(start, "ROOT", tmp_path / "José")
    monkeypatch.setattr(sys, "path", sys.path.copy())
    start.link_checkout_in_ascii(packages)
    site.addsitedir(str(packages))
    assert (packages / "_avatar_gaze.pth").read_bytes().isascii()
    assert Path(sys.path[-1]) == tmp_path / "José"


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


@pytest.mark.parametrize(
    ("system", "machine", "python"),
    [("win32", "AMD64", "3.11"), ("linux", "x86_64", "3.14"), ("darwin", "x86_64", "3.13")],
)
def test_the_lock_pins_every_dependency_within_its_bounds_and_names_no_host(system, machine, python):
    computer = {"sys_platform": system, "platform_machine": machine}
    computer |= {"python_version": python, "python_full_version": f"{python}.0"}

    def applying(lines):
        return [each for each in map(Requirement, lines) if not each.marker or each.marker.evaluate(computer)]

    lock = start.LOCK.read_text()
    pins = applying(re.findall(r"^\w.*", lock, re.MULTILINE))
    versions = {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}
    project = tomllib.loads((start.ROOT / "pyproject.toml").read_text())["project"]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for needed in applying(group):
            version = versions.get(canonicalize_name(needed.name))
            assert version, f"{needed} is not in the lock: run the command in its first lines"
            assert version in needed.specifier, needed
    assert "://" not in lock


def test_a_display_that_leads_nowhere_is_no_display(xvfb, monkeypatch):
    monkeypatch.setattr(start, "PYTHON", Path(sys.executable))
    monkeypatch.setenv("DISPLAY", xvfb)
    assert start.has_display()
    monkeypatch.setenv("DISPLAY", "not a display")
    assert not start.has_display()
