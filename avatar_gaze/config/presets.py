"""A preset is only a set of values, applied on top of the defaults in `config`."""

from typing import Any

from avatar_gaze.config.feature_names import CHANNEL_FEATURES
from avatar_gaze.config.sections import FIRST_RELEASE
from avatar_gaze.config.still_presets import ITTI_1998, ITTI_1999, LEARNED

_PAPER: dict[str, Any] = {
    **FIRST_RELEASE,
    "fovea.enabled": True,
    "cues.enabled": False,
    **{f"channels.{name}": 1 for name in CHANNEL_FEATURES},
    "saliency.rate": 0,
    "saliency.first_scale": 0,
    "saliency.reduce_first": False,
    "saliency.noise_floor": 0.5,
    "competition.iterations": 10,
    "relevance.floor": 0.05,
    "attention.memory": 0.2,
    "saccade.min_distance": 7.5,
    "saccade.rest": 0,
    "saccade.top_speed": 473,
    "saccade.speed_knee": 7.8,
    "saccade.undershoot": 0,
    "saccade.counter_rotation": False,
    "pursuit.stiffness": 50_000,
    "pursuit.friction": 500,
    "pursuit.prediction": 0,
    "pursuit.min_speed": 0,
    "head.continuous_share": False,
    "head.delay": 0,
    "head.speed_slope": 13,
    "head.pursuit_share": 1,
    "head.stiffness": 10_000,
    "head.friction": 5_000,
    "head.recentring": 0,
    "head.roll": 0,
    "life.liveliness": 0,
    "blink.timing": "paper",
    "blink.reopening": 0,
    "brow.surprise": 0,
}

# At an overlay's size the eyes hardly show, so the head does more. It glances at the audience, and keeps an
# eye on the game while it talks.
_COHOST: dict[str, Any] = {
    "engine.fov": 70,
    "head.pursuit_share": 0.75,
    "head.recentring": 1.2,
    "life.sway": 1.6,
    "life.settling": 4,
    "life.eye_contact": 5,
    "life.contact_time": 1.9,
    "life.looks_about": True,
    "speech.watching": 0.4,
}

PRESETS: dict[str, dict[str, Any]] = {
    "natural": {},
    "cohost": _COHOST,
    "paper": _PAPER,
    "itti1998": _PAPER | ITTI_1998,
    "itti1999": _PAPER | ITTI_1999,
    "learned": LEARNED,
}
