"""The wiring of the networks, which the engine and the training both follow."""

from typing import NamedTuple

MID_GREY, GREY_RANGE = 116.0, 64.0  # the network's input is (RGB - MID_GREY) / GREY_RANGE
STRIDE = 8  # pixels to a cell of its output
FACE_BIAS = -4.0  # added to its logit of a face, since faces are rare
USUAL_FACE = 32.0  # pixels; it gives a face's width as the logarithm of the ratio to this


class Layer(NamedTuple):
    """out = max(convolution of `reads` + `adds`, 0). A coarser `adds` is enlarged; the last has no max."""

    channels: int
    size: int
    reads: str
    adds: str | None = None
    stride: int = 1


APPEARANCE = {
    "half": Layer(16, 4, "input", stride=2),
    "quarter": Layer(32, 3, "half", stride=2),
    "fine_in": Layer(48, 3, "quarter", stride=2),
    "fine": Layer(48, 3, "fine_in", "fine_in"),
    "middle_in": Layer(64, 3, "fine", stride=2),
    "middle": Layer(64, 3, "middle_in", "middle_in"),
    "coarse_in": Layer(96, 3, "middle", stride=2),
    "coarse_on": Layer(96, 3, "coarse_in", "coarse_in"),
    "coarse": Layer(96, 3, "coarse_on", "coarse_on"),
    "coarse_out": Layer(64, 1, "coarse"),
    "middle_back": Layer(64, 3, "middle", "coarse_out"),
    "meaning": Layer(64, 3, "middle_back", "middle_back"),
    "middle_out": Layer(32, 1, "meaning"),
    "fine_back": Layer(32, 1, "fine", "middle_out"),
    "fine_out": Layer(32, 3, "fine_back", "fine_back"),
    "output": Layer(16, 1, "fine_out"),
}
