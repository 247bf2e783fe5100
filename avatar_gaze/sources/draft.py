"""Decoding is most of what a large video costs, and a draft can do without some of it."""

import math
import time
from collections.abc import Iterator
from typing import TypeVar

import av

from avatar_gaze.sources.base import DEFAULT_FPS, Source

Item = TypeVar("Item")

_LARGE = 1280  # pixels on the longer side: four times what the engine works at
_SPARE = 1.5  # times the frames that are used
_LONGEST_GAP = 1.55  # times the wanted time between frames
_BURST, _LONGEST_BURST = 8, 0.012  # frames; and seconds, so that the next frame is still on time


class Draft:
    """Sets up `codec`, which is not yet open, to do only what the reader of `source` needs."""

    def __init__(self, source: Source, codec: av.VideoCodecContext, can_skip: bool) -> None:
        self._source, self._codec, self._can_skip = source, codec, can_skip
        self._is_large = max(source.size) >= _LARGE
        self._is_skipping, self._stamp = False, math.inf
        if self._is_large or not source.draft:
            codec.thread_type = "AUTO"
        else:
            codec.thread_count = 1  # waking more would add a fifth to the work
        if self._is_large and source.draft:
            codec.options["skip_loop_filter"] = "all"  # what it smooths is lost in shrinking
        self.steer(math.inf)

    def steer(self, stamp: float) -> None:
        """After each frame: skip those that no other builds on, if enough are left. That is often half."""
        source = self._source
        used_fps = min(source.max_rate or math.inf, DEFAULT_FPS if self._is_large else math.inf)
        has_spare = source.draft and source.fps > _SPARE * used_fps
        if self._is_skipping and has_spare and (stamp - self._stamp) * used_fps > _LONGEST_GAP:
            self._can_skip = False
        self._stamp = stamp
        self._is_skipping = has_spare and self._can_skip
        self._codec.skip_frame = "NONREF" if self._is_skipping else "DEFAULT"


def in_bursts(frames: Iterator[Item]) -> Iterator[Item]:
    """The same frames, decoded a few at a time. A decoder that wakes for each one finds the cache cold."""
    burst, began = [], time.perf_counter()
    for frame in frames:
        burst.append(frame)
        if len(burst) == _BURST or time.perf_counter() - began > _LONGEST_BURST:
            yield from burst
            burst, began = [], time.perf_counter()
    yield from burst
