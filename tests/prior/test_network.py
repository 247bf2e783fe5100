"""The fast network against a slow and obvious one."""

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from avatar_gaze.prior.layers import APPEARANCE
from avatar_gaze.prior.network import WEIGHTS, Network, shipped


def obvious(layers, weights, values):
    outputs = {"input": values}
    for name, (_, size, reads, adds, stride) in layers.items():
        margin = (size - 1) // 2
        padded = np.pad(outputs[reads], [(margin, margin), (margin, margin), (0, 0)])
        windows = sliding_window_view(padded, (size, size), (0, 1))[::stride, ::stride]
        total = (
            np.tensordot(windows, weights[f"{name}.weight"], [(3, 4, 2), (0, 1, 2)]) + weights[f"{name}.bias"]
        )
        if adds:
            zoom = 1 if outputs[adds].shape == total.shape else 2
            total += outputs[adds].repeat(zoom, 0).repeat(zoom, 1)[: total.shape[0], : total.shape[1]]
        outputs[name] = total if name == "output" else total.clip(0)
    return outputs["output"]


@pytest.mark.parametrize("shape", [(64, 96), (16, 16), (40, 104), (88, 24)])
def test_the_appearance_network_computes_its_layers(shape):
    network = Network(APPEARANCE, shipped("appearance"), (*shape, 3))
    for values in np.random.default_rng(0).normal(size=(2, *shape, 3)).astype(np.float32):
        np.testing.assert_allclose(
            network(values), obvious(APPEARANCE, shipped("appearance"), values), atol=1e-3
        )


def test_the_weights_stay_under_two_megabytes():
    assert 0 < sum(path.stat().st_size for path in WEIGHTS.iterdir()) < 2_000_000
