"""The velocity of what is attended, from where attention has lately been."""

from collections import deque

_WINDOW, _SHORTEST_SPAN = 0.3, 0.1  # seconds
_JUMP = 8.0  # degrees; a larger shift is to another thing
# The share of the path's variance that a steady drift explains. A single step reaches 0.75.
_DOUBTFUL_FIT, _SURE_FIT = 0.78, 0.93


class Predictor:
    def __init__(self) -> None:
        self._path: deque[tuple[float, complex]] = deque()
        self._moved_at = 0.0

    def velocity(self, time: float, attention: complex) -> complex:
        """The slope of a straight line through the path, as far as one fits it, in degrees a second."""
        path = self._path
        if path and abs(attention - path[-1][1]) > _JUMP:
            path.clear()
        if not path or attention != path[-1][1]:
            self._moved_at = time
        path.append((time, attention))
        while len(path) > 2 and time - path[2][0] > _WINDOW:  # two stay from before a blink
            path.popleft()
        if time - path[0][0] < _SHORTEST_SPAN or self._moved_at <= path[0][0]:
            return 0j
        times, places = zip(*path, strict=True)
        mean_time, mean_place = sum(times) / len(path), sum(places) / len(path)
        span, trend, variance = 0.0, 0j, 0.0
        for when, place in path:
            when, place = when - mean_time, place - mean_place
            span += when * when
            trend += when * place
            variance += abs(place) ** 2
        slope = trend / span
        fit = abs(slope) ** 2 * span / (variance + 1e-9)
        return slope * min(max((fit - _DOUBTFUL_FIT) / (_SURE_FIT - _DOUBTFUL_FIT), 0.0), 1.0)
