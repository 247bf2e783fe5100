"""Game logic draws the gaze to something that the picture alone does not show: a knock at the door."""

import numpy as np

from avatar_gaze import GazeEngine

FPS = 30
DOOR = (0.85, 0.3)  # fractions of the picture, from its top left

room = np.full((240, 320, 3), 90, np.uint8)
room[150:170, 60:80] = (255, 220, 60)  # a lamp, the only thing worth a look

engine = GazeEngine(seed=0)
for tick in range(5 * FPS):
    if tick == 2 * FPS:
        engine.look_at(*DOOR, strength=1.0, duration=1.0)
    pose = engine.step(room, tick / FPS)
    if tick % FPS == FPS - 1:
        print(f"{pose.time:.0f} s: gaze at {pose.gaze_x:.2f}, {pose.gaze_y:.2f}")
