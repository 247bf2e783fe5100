"""A game loop that shows the engine its own frames and gets a pose back for each.

The engine has no clock or thread of its own, so the same frames and times give the same poses.
"""

import numpy as np

from avatar_gaze import Config, GazeEngine

FPS, WIDTH, HEIGHT = 30, 320, 240


def draw(time: float) -> np.ndarray:
    """Stands in for the game's renderer: a red ball rolls to the right."""
    frame = np.full((HEIGHT, WIDTH, 3), 90, np.uint8)
    rows, columns = np.ogrid[:HEIGHT, :WIDTH]
    frame[np.hypot(columns - (60 + 70 * time), rows - 120) < 10] = (255, 40, 40)
    return frame


engine = GazeEngine(Config.preset("natural"), seed=0)
for tick in range(3 * FPS):
    time = tick / FPS
    pose = engine.step(draw(time), time)
    # A game would turn its character's head and eye bones here.
    if tick % 15 == 14:
        print(
            f"{time:.1f} s: head {pose.head_yaw:+5.1f}, eyes {pose.eye_yaw:+5.1f}, gaze x {pose.gaze_x:.2f}"
        )
