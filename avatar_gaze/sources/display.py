"""A decoded video frame as a player shows it: upright, with square pixels, in ordinary RGB."""

import threading

import av
import cv2
import numpy as np
from av.video.reformatter import ColorRange, Colorspace, VideoReformatter

from avatar_gaze.common.limits import check_picture_size
from avatar_gaze.sources.colour import KNOWN_TO_FFMPEG, to_rgb
from avatar_gaze.sources.hdr import TRANSFERS, tone_mapped
from avatar_gaze.sources.images import BACKDROP
from avatar_gaze.sources.picture import Picture, Size, shrunk

_BYTE_PLANES = frozenset(f"{name}{chroma}p" for name in ("yuv", "yuvj") for chroma in (420, 422, 444))


class Display:
    """Shows every frame of a video at the size and orientation of its first.

    With `padded`, an alpha of 0 all over a frame is only a fourth byte that the recorder left empty.
    """

    def __init__(self, name: str, first: av.VideoFrame, pixel_aspect: float, padded: bool = False) -> None:
        width, height = max(round(first.width * pixel_aspect), 1), first.height
        check_picture_size(name, width, height)
        self._transpose, self._flips = _orientation(first)
        self._padded = padded
        self._reformatter = VideoReformatter()
        self._converting = threading.Lock()  # the viewer and the engine each convert in their own thread
        self.size = (height, width) if self._transpose else (width, height)

    def picture(self, frame: av.VideoFrame) -> Picture:
        return _VideoPicture(self, frame)

    def pixels(self, frame: av.VideoFrame, size: Size | None = None) -> np.ndarray:
        """At full size, or at a smaller `size`."""
        size = size or self.size
        stored_size = (size[1], size[0]) if self._transpose else size
        with self._converting:
            if size != self.size and frame.format.name in _BYTE_PLANES and frame.planes[0].line_size > 0:
                pixels = _mixed(
                    [shrunk(_field(plane, frame), stored_size) for plane in _planes(frame)], frame
                )
            else:
                pixels = _field(self._rgb(frame), frame)
            transfer = frame.color_trc
        if size != self.size:
            pixels = shrunk(pixels, stored_size)
        elif pixels.shape[1::-1] != stored_size:
            method = cv2.INTER_AREA if pixels.shape[1] > stored_size[0] else cv2.INTER_LINEAR
            pixels = cv2.resize(pixels, stored_size, interpolation=method)
        if transfer in TRANSFERS:
            pixels = tone_mapped(pixels, transfer)
        if self._transpose:
            pixels = cv2.transpose(pixels)
        for axis in self._flips:
            pixels = cv2.flip(pixels, axis)
        return np.ascontiguousarray(pixels)

    def _rgb(self, frame: av.VideoFrame) -> np.ndarray:
        form = frame.format
        has_alpha = form.has_palette or any(component.is_alpha for component in form.components)
        if frame.colorspace in KNOWN_TO_FFMPEG or form.is_rgb or form.has_palette:
            pixels = self._converted(frame, "rgba" if has_alpha else "rgb24").to_ndarray()
            if not has_alpha:
                return pixels
            rgb, alpha = cv2.cvtColor(pixels, cv2.COLOR_RGBA2RGB), pixels[..., 3]
        else:
            planes = _planes(self._converted(frame, "yuva444p"))
            rgb, alpha = _mixed(planes[:3], frame), planes[3]
        if alpha.min() == 255 or (self._padded and not alpha.any()):
            return rgb
        opacity = alpha.astype(np.float32)
        return cv2.blendLinear(rgb, np.full_like(rgb, BACKDROP), opacity, 255 - opacity)

    def _converted(self, frame: av.VideoFrame, form: str) -> av.VideoFrame:
        # The same matrix in and out leaves luma and chroma as they are.
        matrix = None if frame.colorspace in KNOWN_TO_FFMPEG else Colorspace.ITU709
        return self._reformatter.reformat(frame, format=form, src_colorspace=matrix, dst_colorspace=matrix)


class _VideoPicture(Picture):
    def __init__(self, display: Display, frame: av.VideoFrame) -> None:
        super().__init__(display.size)
        self._display, self._frame = display, frame

    def _rgb(self, size: Size) -> np.ndarray:
        return self._display.pixels(self._frame, size)


def _planes(frame: av.VideoFrame) -> list[np.ndarray]:
    return [
        np.frombuffer(memoryview(plane), np.uint8).reshape(plane.height, -1)[:, : plane.width]
        for plane in frame.planes
    ]


def _field(pixels: np.ndarray, frame: av.VideoFrame) -> np.ndarray:
    """Of an interlaced frame, one field: together they comb whatever moves."""
    return pixels[::2] if frame.interlaced_frame else pixels


def _mixed(planes: list[np.ndarray], frame: av.VideoFrame) -> np.ndarray:
    full_range = frame.color_range == ColorRange.JPEG
    return cv2.transform(cv2.merge(planes), to_rgb(frame.colorspace, frame.color_primaries, full_range))


def _orientation(frame: av.VideoFrame) -> tuple[bool, list[int]]:
    """Whether to transpose, and the axes to flip after that, from x' = a x + c y and y' = b x + d y."""
    matrix = frame.side_data.get("DISPLAYMATRIX")
    if matrix is None:
        return False, []
    (a, b, _), (c, d, _), _ = np.frombuffer(bytes(matrix), np.int32).reshape(3, 3).tolist()
    transpose = abs(b) > abs(a)
    down, across = (b, c) if transpose else (d, a)
    return transpose, [axis for axis, sign in enumerate((down, across)) if sign < 0]
