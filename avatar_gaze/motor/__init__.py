"""How to move: saccades, pursuit, the head, blinks and brows.

A direction or a shift is one complex number, yaw + 1j * pitch in degrees, so `abs` is its amplitude.
"""
