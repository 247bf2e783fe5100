"""Choosing the few keys from which interpolation restores a sampled curve.

A span between two keys is split where it strays most until every span fits (Ramer, Douglas and Peucker), and
keys that later splits made needless are then dropped. Values have one row a sample, and a span strays by the
length of a row's difference. The Blender extension carries this file, so it imports only NumPy.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# Of the pull toward a straight line. It decides a span with too few samples, and hardly moves any other.
_STIFFNESS = 1e-4
_FIRST_SHARE = 0.7  # of the tolerance is spent on having few keys, and the rest on smoothing their kinks


@dataclass(frozen=True)
class Spline:
    """Cubic spans. The slopes, one row a key, are in value per unit of time."""

    times: np.ndarray
    values: np.ndarray
    arriving: np.ndarray
    leaving: np.ndarray


def straight_keys(values: np.ndarray, tolerance: float) -> np.ndarray:
    """Which of these evenly spaced samples to keep, for straight lines between them."""
    times = np.arange(len(values), dtype=float)

    def strays(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return _Spans(times, values, starts, ends).line_strays()

    return _choose(strays, tolerance, np.unique([0, len(values) - 1]))


def quick_keys(values: np.ndarray, tolerance: float) -> np.ndarray:
    """Far sooner than `straight_keys`, but more: spans are joined in pairs while they fit."""
    curves = np.ascontiguousarray(values.T, np.float32)
    kept = np.ones(len(values), bool)
    joined = np.ones(len(values) - 1, bool)  # for each span of the last length
    for length in (2**power for power in range(1, len(values).bit_length())):
        pairs = len(joined) // 2
        joined = joined[: 2 * pairs : 2] & joined[1::2]
        tried = np.flatnonzero(joined)
        if not len(tried):
            break
        spans = curves[:, : pairs * length].reshape(len(curves), pairs, length)[:, tried]
        starts, ends = spans[..., :1], curves[:, (tried + 1) * length, None]
        off_line = spans - starts - (ends - starts) * (np.arange(length, dtype=np.float32) / length)
        joined[tried] = (np.einsum("csi,csi->is", off_line, off_line) <= tolerance**2).all(axis=0)
        kept[tried[joined[tried]] * length + length // 2] = False
    return np.flatnonzero(kept)


def fit_spline(times: np.ndarray, values: np.ndarray, tolerance: float, required: np.ndarray) -> Spline:
    """Keys at both ends, at the `required` samples, and at as few others as will do."""

    def strays(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        spans = _Spans(times, values, starts, ends)
        return spans.curve_strays(*spans.best_slopes())

    required = np.union1d(required, [0, len(times) - 1]).astype(int)
    keys = _choose(strays, _FIRST_SHARE * tolerance, required)
    arriving, leaving = np.zeros((2, len(keys), values.shape[1]))
    if len(keys) > 1:
        leaving[:-1], arriving[1:] = _Spans(times, values, keys[:-1], keys[1:]).best_slopes()
        arriving[0], leaving[-1] = leaving[0], arriving[-1]
    spline = Spline(times[keys], values[keys], arriving, leaving)
    _align_slopes(spline, keys, times, values, tolerance)
    return spline


class _Spans:
    """Many spans at once. With u running from 0 to 1 along one, its curve is

    straight line + a u (1 - u)^2 - b u^2 (1 - u)

    where a and b are how much steeper than the line it leaves and arrives.
    """

    def __init__(self, times: np.ndarray, values: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> None:
        counts = ends - starts
        self._firsts = np.cumsum(counts) - counts
        self._span = span = np.repeat(np.arange(len(starts)), counts)
        self._sample = starts[span] + np.arange(len(span)) - self._firsts[span]
        self._length = (times[ends] - times[starts])[:, None]
        self._rise = values[ends] - values[starts]
        self._u = (times[self._sample] - times[starts][span])[:, None] / self._length[span]
        self._times, self._values, self._starts = times, values, starts
        self._off_line = values[self._sample] - values[starts][span] - self._u * self._rise[span]

    def line_strays(self) -> tuple[np.ndarray, np.ndarray]:
        """How far each span strays as a straight line, and at which sample."""
        return self._worst(self._off_line)

    def best_slopes(self) -> tuple[np.ndarray, np.ndarray]:
        """Each span's slope at its start and at its end, by least squares."""
        p, q = _bulges(self._u)
        products = (p * p, p * q, q * q, p * self._off_line, q * self._off_line)
        pp, pq, qq, py, qy = (np.add.reduceat(product, self._firsts) for product in products)
        pp, qq = pp + _STIFFNESS, qq + _STIFFNESS
        a, b = np.array([qq * py - pq * qy, pp * qy - pq * py]) / (pp * qq - pq * pq)
        return (self._rise + a) / self._length, (self._rise + b) / self._length

    def curve_strays(self, leaving: np.ndarray, arriving: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The same with these slopes. Between two samples, a curve strays by overshooting them."""
        span, sample = self._span, self._sample
        a, b = ((slope * self._length - self._rise)[span] for slope in (leaving, arriving))

        def curve(u: np.ndarray) -> np.ndarray:
            p, q = _bulges(u)
            return self._values[self._starts][span] + u * self._rise[span] + a * p + b * q

        low, high = np.sort([self._values[sample], self._values[sample + 1]], axis=0)
        step = (self._times[sample + 1] - self._times[sample])[:, None] / self._length[span]
        between = (curve(self._u + share * step) for share in (1 / 3, 2 / 3))
        overshoots = (each - np.clip(each, low, high) for each in between)
        return self._worst(curve(self._u) - self._values[sample], *overshoots)

    def _worst(self, *differences: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        distances = np.linalg.norm(differences, axis=2).max(axis=0)
        most = np.maximum.reduceat(distances, self._firsts)
        places = np.maximum.reduceat(self._sample * (distances == most[self._span]), self._firsts)
        return most, np.maximum(places, self._starts + 1)


def _bulges(u: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    return u * (1 - u) ** 2, -(u**2) * (1 - u)


def _choose(
    strays: Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]],
    tolerance: float,
    required: np.ndarray,
) -> np.ndarray:
    found = [required]
    starts, ends = required[:-1], required[1:]
    while len(starts):
        distances, places = strays(starts, ends)
        split = (distances > tolerance) & (places < ends)
        found.append(places[split])
        starts, ends = np.append(starts[split], found[-1]), np.append(found[-1], ends[split])
    keys = np.sort(np.concatenate(found))
    for first_tried in (1, 2, 1, 2):  # every other key, so that no two neighbours go at once
        tried = np.arange(first_tried, len(keys) - 1, 2)
        tried = tried[~np.isin(keys[tried], required)]
        if len(tried):
            keys = np.delete(keys, tried[strays(keys[tried - 1], keys[tried + 1])[0] <= tolerance])
    return keys


def _align_slopes(
    spline: Spline, keys: np.ndarray, times: np.ndarray, values: np.ndarray, tolerance: float
) -> None:
    """Give a key one slope for both sides, wherever both still fit: a smooth move then has no kink."""
    for first_tried in (1, 2):
        tried = np.arange(first_tried, len(keys) - 1, 2)
        if not len(tried):
            return
        before, after = (
            np.abs(spline.times[tried + side] - spline.times[tried])[:, None] for side in (-1, 1)
        )
        # A change of slope moves a long span more than a short one.
        slope = (before * spline.arriving[tried] + after * spline.leaving[tried]) / (before + after)
        spans = _Spans(
            times, values, np.append(keys[tried - 1], keys[tried]), np.append(keys[tried], keys[tried + 1])
        )
        leaving = np.concatenate([spline.leaving[tried - 1], slope])
        arriving = np.concatenate([slope, spline.arriving[tried + 1]])
        fits = (spans.curve_strays(leaving, arriving)[0] <= tolerance).reshape(2, -1).all(axis=0)
        spline.arriving[tried[fits]] = spline.leaving[tried[fits]] = slope[fits]
