"""Everything that leaves the program as curves: files of a whole take, and live streams of poses."""

from avatar_gaze.outputs.base import Output
from avatar_gaze.outputs.formats import SUFFIXES, check_suffix, is_take, load_take, write_take
from avatar_gaze.outputs.recorder import Recorder

__all__ = ["SUFFIXES", "Output", "Recorder", "check_suffix", "is_take", "load_take", "write_take"]
