from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from avatar_gaze.viewer.layout import lay_out


@given(st.integers(240, 4000), st.integers(240, 2400), st.floats(0.01, 100), st.booleans(), st.booleans())
def test_panels_stay_inside_the_window_and_apart(width, height, aspect, with_sidebar, whole_stage):
    panels = [
        rect for rect in vars(lay_out(width, height, aspect, with_sidebar, whole_stage)).values() if rect
    ]
    for rect in panels:
        assert 0 <= rect.left < rect.right <= width
        assert 0 <= rect.top < rect.bottom <= height
    for a, b in combinations(panels, 2):
        assert a.right <= b.left or b.right <= a.left or a.bottom <= b.top or b.bottom <= a.top


@pytest.mark.parametrize("size", [(1216, 760), (1360, 800), (2560, 1400)])
def test_on_a_laptop_everything_shows_and_the_head_is_largest(size):
    layout = lay_out(*size, 16 / 9, with_sidebar=True)
    assert max(vars(layout).values(), key=lambda rect: rect.width * rect.height) == layout.stage
