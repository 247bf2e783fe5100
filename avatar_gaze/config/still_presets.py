"""The presets for stills, and their defaults. Those of 1998 and 1999 are values on top of `paper`."""

from typing import Any

DEFAULT_PRESET = "itti1998"
DEFAULT_SHIFTS = 5
PASSES, LEARNING_RATE = 5, 0.2  # of training; the 2001 paper gives the first, but not the second

_STILLS: dict[str, Any] = {
    "fovea.enabled": False,
    "saliency.size": 0,
    "saliency.yellow": "1998",
    "saliency.split_colours": True,
    "channels.flicker": 0,
    "channels.motion": 0,
    "relevance.floor": 1,
    "attention.memory": 0.04,
    "attention.threshold": 0.27,
    "attention.baseline": 0.6,
    "attention.inhibition_of_return": True,
    "saccade.shifts": 1,
}

ITTI_1998 = _STILLS | {"saliency.combination": "global", "attention.focus_radius": 1 / 6}
ITTI_1999 = _STILLS | {"attention.focus_radius": 1 / 12}

# On top of `natural`: the prior alone, scanned at the pace of the papers' systems.
LEARNED: dict[str, Any] = {
    **{key: value for key, value in _STILLS.items() if key.startswith("attention.")},
    "prior.share": 1,
    "attention.focus_radius": 1 / 8,
    "attention.proximity": 0,  # the prior's lesser peaks are faint, and would lose to a near nothing
}
