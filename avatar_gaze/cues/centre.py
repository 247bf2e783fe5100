"""How much the middle of the picture matters.

People follow a lone mover anywhere. They keep more to the middle in a crowd, most of all when the camera
travels forward, and they look ahead in a pan.
"""

from math import exp, tanh

import numpy as np

from avatar_gaze.attention.bumps import bump
from avatar_gaze.config import CentreConfig
from avatar_gaze.cues.camera import CameraMove
from avatar_gaze.saliency.jit import kernel
from avatar_gaze.saliency.pyramid import Shape

_CROWDING_MEMORY, _PAN_MEMORY, _OUTFLOW_MEMORY, _TRAVEL_MEMORY = 0.7, 0.5, 1.0, 4.0  # seconds
_CROWDED = 0.35  # the mean change, over the strongest change near the middle
_FAINT_CHANGE = 0.3  # grey levels
_BRISK_PAN = 0.2  # picture widths a second
_STRAY_OUTFLOW, _CLEAR_OUTFLOW = 0.1, 0.2  # people who move about give the first by chance
_ROAMING = 0.45
_SPOT_WIDTH = 0.07


class Centre:
    def __init__(self, grid: Shape) -> None:
        self._grid, self._tall = grid, grid[0] / grid[1]
        self._nearness = 0.15 + bump(grid, (0.5, 0.5), 0.2, self._tall)
        self._outflow = [0.0, 0.0]
        self._pan = self._travel = 0.0
        self.crowding = 0.0  # 0 where one mover stands out, 1 where none does

    def step(self, change: np.ndarray, camera: CameraMove, seconds: float) -> None:
        """`change` is blurred, in grey levels."""
        crowding = _crowding(change, self._nearness)
        self.crowding = crowding + (self.crowding - crowding) * exp(-seconds / _CROWDING_MEMORY)
        self._pan = camera.pan + (self._pan - camera.pan) * exp(-seconds / _PAN_MEMORY)
        for side, outflow in enumerate(camera.outflow):
            self._outflow[side] = outflow + (self._outflow[side] - outflow) * exp(-seconds / _OUTFLOW_MEMORY)
        # A bend hides the outflow on one side, so the sense of travelling outlasts it.
        travel = min((min(self._outflow) - _STRAY_OUTFLOW) / (_CLEAR_OUTFLOW - _STRAY_OUTFLOW), 1.0)
        self._travel = max(self._travel * exp(-seconds / _TRAVEL_MEMORY), travel)

    def weighted(self, things: np.ndarray, config: CentreConfig, interest: float = 1.0) -> np.ndarray:
        """As `interest` falls, the eyes roam further."""
        middle = 0.5 + config.lead * tanh(self._pan / _BRISK_PAN), config.height
        clutter = (1 + self.crowding) / 2
        strength = min(config.prior * clutter, 1) * min(_ROAMING + interest, 1)
        prior = 1 - strength + strength * bump(self._grid, middle, config.width, self._tall)
        pull = config.crowd * self.crowding**2 + config.travel * self._travel * clutter
        return things * prior + pull * bump(self._grid, middle, _SPOT_WIDTH)


@kernel
def _crowding(change: np.ndarray, nearness: np.ndarray) -> float:
    total = strongest = 0.0
    for cell in np.ndindex(change.shape):
        total, strongest = total + change[cell], max(strongest, change[cell] * nearness[cell])
    return min(total / change.size / (strongest + _FAINT_CHANGE) / _CROWDED, 1.0)
