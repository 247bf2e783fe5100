"""The disc experiments of 2003 (figures 2 and 4), on the scenes that the tests use."""

from typing import Any

import numpy as np

from avatar_gaze import Take
from tests.scenes import FIGURE_2, FIGURE_4, VIEW, along, disc_on, events, watched
from tools.experiments.bench import Bench

_SAMPLES = 8  # for each frame
_AXES = "yaw", "pitch"
_JUMP = [(0, 0.5, 0.5), (1, 0.5, 0.5), (1, 0.79, 0.5)]


def figure_2(bench: Bench) -> str:
    takes = {
        title: watched(disc_on(FIGURE_2), 10, {"pursuit.enabled": pursuit}, "paper", samples=_SAMPLES)
        for title, pursuit in (("Saccades only", False), ("Saccades and pursuit", True))
    }
    with bench.figure("figure-2.png", 2, 1, height=5, sharex=True) as axes:
        for panel, (title, take) in zip(axes, takes.items(), strict=True):
            _plot_angles(panel, take, FIGURE_2, "yaw")
            panel.set_title(title, fontsize=10)
        _label(axes)
    return "\n".join(f"{title}: {_amplitudes(take)}" for title, take in takes.items())


def figure_4(bench: Bench) -> str:
    take = watched(disc_on(FIGURE_4), 14.5, preset="paper", samples=_SAMPLES)
    with bench.figure("figure-4.png", 2, 1, height=5, sharex=True) as axes:
        for panel, axis in zip(axes, _AXES, strict=True):
            _plot_angles(panel, take, FIGURE_4, axis)
        _label(axes)
    return _amplitudes(take)


def natural_shift(bench: Bench) -> str:
    takes = {name: watched(disc_on(_JUMP), 3, preset=name, samples=_SAMPLES) for name in ("paper", "natural")}
    with bench.figure("shift.png", 1, 2, height=3, sharey=True) as axes:
        for panel, (name, take) in zip(axes, takes.items(), strict=True):
            _plot_angles(panel, take, _JUMP, "yaw")
            panel.set(xlim=(0.8, 3), xlabel="seconds")
            panel.set_title(name, fontsize=10)
        _label(axes)
    return "\n".join(f"{name}: {_amplitudes(take)}" for name, take in takes.items())


def _plot_angles(panel: Any, take: Take, path: list[Any], axis: str) -> None:
    times, column = take.curve("time"), _AXES.index(axis)
    disc = np.array([VIEW.angles_at(*along(path, time)) for time in times])
    gaze = np.array([VIEW.angles_at(pose.gaze_x, pose.gaze_y) for pose in take])
    panel.plot(times, disc[:, column], color="#b9e3bd", linewidth=6, label="disc")
    panel.plot(times, gaze[:, column], color="black", linewidth=1, label="gaze")
    panel.plot(times, take.curve(f"head_{axis}"), color="tab:orange", label="head")
    panel.plot(times, take.curve(f"eye_{axis}"), color="tab:blue", label="eye in head")
    for index, blink in enumerate(events(take, "blink")):
        panel.axvspan(blink.start, blink.end, color="0.9", zorder=0, label=None if index else "blink")
    panel.set_ylabel(f"{axis}, degrees")
    panel.spines[["top", "right"]].set_visible(False)


def _label(axes: Any) -> None:
    axes[-1].set_xlabel("seconds")
    legend = axes[0].get_legend_handles_labels()
    axes[0].figure.legend(*legend, loc="outside upper center", ncols=5, frameon=False)


def _amplitudes(take: Take) -> str:
    return f"saccades of {', '.join(f'{event.amplitude:.1f}' for event in events(take, 'saccade'))} degrees"
