"""Limits on pictures and takes: far above real use, and checked before memory is spent."""

from avatar_gaze.errors import InputError

MAX_PICTURE_SIDE = 32_768
MAX_PICTURE_PIXELS = 80_000_000
MAX_TAKE_FPS = 1000
MAX_TAKE_SAMPLES = 3_600_000  # over 16 hours at 60 Hz


def check_picture_size(name: object, width: int, height: int) -> None:
    if max(width, height) > MAX_PICTURE_SIDE or width * height > MAX_PICTURE_PIXELS:
        raise picture_too_large(f"{name} ({width}x{height})")


def picture_too_large(name: object) -> InputError:
    return InputError(
        f"{name} is too large: the limit is {MAX_PICTURE_PIXELS // 10**6} megapixels, "
        f"and {MAX_PICTURE_SIDE} pixels a side. Scale it down."
    )


def check_take_length(seconds: float, fps: float) -> None:
    if not 0 < fps <= MAX_TAKE_FPS:
        raise InputError(f"The rate must be above 0 and within the limit of {MAX_TAKE_FPS} fps, not {fps:g}.")
    if not seconds >= 0:
        raise InputError(f"The duration must be a number of seconds, 0 or more, not {seconds:g}.")
    if seconds * fps > MAX_TAKE_SAMPLES:
        raise InputError(
            f"{seconds:g} s at {fps:g} fps is past the limit of {MAX_TAKE_SAMPLES:,} samples in a take "
            "(16 hours at 60 fps). Give a shorter --duration or a lower --fps."
        )
