import numpy as np
from PIL import Image

from avatar_gaze.errors import GraphicsError
from tests.conftest import skip_outside_ci
from tools.contact_sheet import SHEET, contact_sheet


def test_the_sheet_in_the_docs_shows_the_head_as_it_is_drawn_today(head):
    """If this fails after a change to the head or its lighting, run `python -m tools.contact_sheet`."""
    try:
        drawn = contact_sheet(head)
    except GraphicsError as error:
        skip_outside_ci(str(error))
    with Image.open(SHEET) as published:
        assert published.size == drawn.size
        # Reduced, because drivers differ in how they smooth edges.
        difference = np.subtract(drawn.reduce(8), published.convert("RGB").reduce(8), dtype=float)
    assert np.abs(difference).mean() < 2
