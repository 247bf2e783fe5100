import numpy as np
import pytest

from avatar_gaze.outputs.files.keyframes import fit_spline, quick_keys, straight_keys


def jumpy(seed, samples=600):
    """Two smooth channels with sudden steps, like an eye's."""
    random = np.random.default_rng(seed)
    steps = (random.random((samples, 1)) < 0.03) * random.normal(0, 5, (samples, 2))
    return steps.cumsum(axis=0) + 3 * np.sin(np.arange(samples)[:, None] / random.uniform(15, 40, 2))


def played(spline, times):
    """As the Bezier curves of an animation program."""
    span = np.clip(np.searchsorted(spline.times, times, "right") - 1, 0, len(spline.times) - 2)
    length = np.diff(spline.times)[span, None]
    u = (times - spline.times[span])[:, None] / length
    first, last = spline.values[span], spline.values[span + 1]
    second, third = first + spline.leaving[span] * length / 3, last - spline.arriving[span + 1] * length / 3
    return (1 - u) ** 3 * first + 3 * u * (1 - u) ** 2 * second + 3 * u**2 * (1 - u) * third + u**3 * last


@pytest.mark.parametrize("seed", range(5))
def test_straight_lines_restore_every_sample(seed):
    values = jumpy(seed)
    keys = straight_keys(values, 0.1)
    restored = np.stack([np.interp(np.arange(len(values)), keys, column[keys]) for column in values.T], 1)
    assert np.linalg.norm(restored - values, axis=1).max() <= 0.1
    assert len(keys) < len(values) / 4


@pytest.mark.parametrize(
    ("values", "keys"),
    [([1], [0]), ([1, 1, 1], [0, 2]), ([0, 1, 2, 3, 3, 3], [0, 3, 5]), ([0, 1, 0], [0, 1, 2])],
)
def test_only_ends_and_corners_are_kept(values, keys):
    assert straight_keys(np.array(values, float)[:, None], 0.01).tolist() == keys


@pytest.mark.parametrize("seed", range(5))
def test_spline_restores_every_sample_with_fewer_keys_than_lines(seed):
    values = jumpy(seed)
    times = np.arange(len(values)) / 2.5
    spline = fit_spline(times, values, 0.1, np.array([100, 103]))
    assert np.linalg.norm(played(spline, times) - values, axis=1).max() <= 0.1 + 1e-9
    assert {times[100], times[103]} <= set(spline.times)
    assert len(spline.times) < 0.7 * len(straight_keys(values, 0.1))


@pytest.mark.parametrize("seed", range(5))
def test_spline_does_not_overshoot_between_samples(seed):
    values, times = jumpy(seed), np.arange(600.0)
    spline = fit_spline(times, values, 0.1, np.array([]))
    low, high = np.sort([values[:-1], values[1:]], axis=0)
    for share in (0.2, 0.5, 0.8):
        between = played(spline, times[:-1] + share)
        assert np.abs(between - np.clip(between, low, high)).max() < 0.15


def test_smooth_move_has_no_kinks():
    times = np.arange(300.0)
    spline = fit_spline(times, np.sin(times / 20)[:, None], 0.01, np.array([]))
    assert (spline.arriving == spline.leaving).mean() > 0.7


@pytest.mark.parametrize("samples", [1, 2, 3, 1000, 1025])
def test_quick_keys_restore_every_sample_and_are_few(samples):
    times = np.arange(samples)
    values = np.column_stack([np.sin(times / 90), times % 333 > 200])
    keys = quick_keys(values, 0.005)
    restored = np.column_stack([np.interp(times, keys, curve[keys]) for curve in values.T])
    assert np.linalg.norm(restored - values, axis=1).max() <= 0.005
    assert (keys[0], keys[-1]) == (0, samples - 1)
    assert len(keys) <= 3 + samples / 8
    assert list(quick_keys(values[:, :0], 0.005)[[0, -1]]) == [0, samples - 1]
