"""How the avatar moves on the clips, beside the human figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from avatar_gaze import Config, watch
from avatar_gaze.evaluation import report
from avatar_gaze.evaluation.gaze import Clip, ClipScore
from avatar_gaze.evaluation.tables import format_table
from tools.experiments.bench import Bench
from tools.gaze_study import trials
from tools.gaze_study.agreement import SEEDS

_PRESETS = "natural", "paper"
_AMPLITUDES = np.geomspace(1, 60)

# Model-labelled: the panels of the racing game, as left, top, right and bottom in its 640x480 pixels.
_RACE = "ChinaSpeed"
_HUD = [(0, 0, 160, 90), (520, 0, 640, 230), (510, 240, 640, 340), (450, 380, 640, 480), (0, 445, 450, 480)]
_CHAT = 10, 345, 225, 392


def statistics(clips: Sequence[Clip], bench: Bench) -> str:
    scores = trials.run(clips, [Config.preset(name) for name in _PRESETS], SEEDS)
    natural = scores[0].ravel().tolist()
    with bench.figure("movement.png", 1, 3, height=3.2) as axes:
        _plot_main_sequence(axes[0], axes[1], natural)
        _plot_fixation_times(axes[2], natural)
        for panel in axes:
            panel.spines[["top", "right"]].set_visible(False)
            panel.legend(frameon=False, fontsize=9)
    tables = [f"{name}\n{report.movement_table(s.ravel())}" for name, s in zip(_PRESETS, scores, strict=True)]
    rates = np.mean([[_rates(score) for score in by_clip] for by_clip in scores[0]], axis=0).round(1)
    spread = f"Saccades a second and blinks a minute, by clip: {rates.min(axis=0)} to {rates.max(axis=0)}"
    return "\n\n".join([*tables, spread])


def on_the_hud(clips: Sequence[Clip]) -> str:
    rows = []
    for clip in (clip for clip in clips if clip.name == _RACE):
        rows.append(("people", _share_on_hud(np.concatenate(list(clip.gaze.values())))))
        for name in _PRESETS:
            poses = [pose for seed in SEEDS for pose in watch(clip.video, Config.preset(name), seed)]
            rows.append((name, _share_on_hud(np.array([(p.gaze_x, p.gaze_y) for p in poses]) * (640, 480))))
    return format_table([_RACE, "share of the time on the HUD"], rows)


def _share_on_hud(points: np.ndarray) -> float:
    inside = [((points >= box[:2]) & (points <= box[2:])).all(axis=1) for box in (*_HUD, _CHAT)]
    return float(np.any(inside, axis=0).mean())


def _rates(score: ClipScore) -> tuple[float, float]:
    saccades = sum(event.type == "saccade" for event in score.events)
    return saccades / score.seconds, 60 * (len(score.events) - saccades) / score.seconds


def _plot_main_sequence(duration: Any, speed: Any, scores: list[ClipScore]) -> None:
    saccades = [event for score in scores for event in score.events if event.type == "saccade"]
    amplitudes, seconds = np.transpose([(event.amplitude, event.end - event.start) for event in saccades])
    intercept, slope = report.HUMAN_DURATION_MS
    duration.scatter(amplitudes, 1000 * seconds, s=6, label="natural")
    duration.plot(_AMPLITUDES, intercept + slope * _AMPLITUDES, color="tab:orange", label="people")
    duration.set(xlabel="amplitude, degrees", ylabel="duration, ms")
    speed.scatter(amplitudes, 1.5 * amplitudes / seconds, s=6, label="natural")  # a parabola's peak
    speed.scatter(*zip(*report.HUMAN_PEAK_SPEEDS.items(), strict=True), color="tab:orange", label="people")
    speed.set(xlabel="amplitude, degrees", ylabel="peak speed, degrees a second", ylim=(0, 560))


def _plot_fixation_times(panel: Any, scores: list[ClipScore]) -> None:
    panel.ecdf(1000 * report.fixation_times(scores), label="natural")
    panel.scatter(report.HUMAN_FIXATION_MS, (0.25, 0.5, 0.75), color="tab:orange", label="people", zorder=3)
    panel.set(xlabel="time between saccades, ms", ylabel="share that is shorter", xlim=(0, 1500))
