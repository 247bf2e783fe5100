import numpy as np
import pytest

from avatar_gaze.cues.expectation import _lowered
from avatar_gaze.prior.appearance import FACE_WIDTHS


@pytest.mark.parametrize(
    ("is_face", "width", "cells"), [(1, 0.05, 1), (1, 0.14, 0.5), (1, 0.3, 0), (0, 0.05, 0)]
)
def test_looks_go_lower_on_a_small_face_alone_and_none_is_lost(is_face, width, cells):
    shares, appearance = np.zeros((6, 4), np.float32), np.zeros((6, 4, 4), np.float32)
    shares[2, 1] = shares[5, 3] = 0.5
    appearance[..., FACE_WIDTHS] = width
    lowered = _lowered(shares, np.full_like(shares, is_face), appearance)
    assert np.average(range(6), weights=lowered[:, 1]) == pytest.approx(2 + cells)
    assert lowered.sum() == pytest.approx(1)
