"""A decoded video frame as a player shows it: upright, with square pixels, in ordinary RGB."""

import av
import cv2
import numpy as np
from av.video.reformatter import VideoReformatter

from avatar_gaze.common.limits import check_picture_size
from avatar_gaze.sources.hdr import TRANSFERS, tone_mapped


class Display:
    """Shows every frame of a video at the size and orientation of its first."""

    def __init__(self, name: str, first: av.VideoFrame, pixel_aspect: float) -> None:
        width, height = max(round(first.width * pixel_aspect), 1), first.height
        check_picture_size(name, width, height)
        self._stored_size = width, height
        self._transpose, self._flips = _orientation(first)
        self._reformatter = VideoReformatter()
        self.size = (height, width) if self._transpose else (width, height)

    def pixels(self, frame: av.VideoFrame) -> np.ndarray:
        pixels: np.ndarray = self._reformatter.reformat(frame, format="rgb24").to_ndarray()
        if frame.interlaced_frame:
            pixels = pixels[::2]  # one field: together they comb whatever moves
        if pixels.shape[1::-1] != self._stored_size:
            shrinks = pixels.shape[1] > self._stored_size[0]
            method = cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR
            pixels = cv2.resize(pixels, self._stored_size, interpolation=method)
        if frame.color_trc in TRANSFERS:
            pixels = tone_mapped(pixels, frame.color_trc)
        if self._transpose:
            pixels = cv2.transpose(pixels)
        for axis in self._flips:
            pixels = cv2.flip(pixels, axis)
        return np.ascontiguousarray(pixels)


def _orientation(frame: av.VideoFrame) -> tuple[bool, list[int]]:
    """Whether to transpose, and the axes to flip after that, from x' = a x + c y and y' = b x + d y."""
    matrix = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return False, []
    (a, b, _), (c, d, _), _ = np.frombuffer(bytes(matrix), np.int32).reshape(3, 3).tolist()
    transpose = abs(b) > abs(a)
    down, across = (b, c) if transpose else (d, a)
    return transpose, [axis for axis, sign in enumerate((down, across)) if sign < 0]
