"""Drawing with moderngl, on screen or off. Only the modules that draw import it."""

TRANSPARENT = (0, 0, 0, 0)
"""The background that is none. Any other is three sRGB levels from 0 to 255."""
