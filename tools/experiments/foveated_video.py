"""How much smaller a video is when it is blurred away from the avatar's gaze (2003, discussion)."""

from fractions import Fraction

import av
import numpy as np

from avatar_gaze.config import Config
from avatar_gaze.evaluation.tables import format_table
from avatar_gaze.offline import Watcher
from avatar_gaze.saliency.model import foveated
from avatar_gaze.sources import SourceLike
from tools.experiments.bench import Bench

SECONDS = 10
QUANTISERS = (2, 8)


def mpeg1_bytes(pictures: list[np.ndarray], quantiser: int) -> int:
    encoder = av.CodecContext.create("mpeg1video", "w")
    encoder.height, encoder.width = pictures[0].shape[:2]
    encoder.pix_fmt, encoder.time_base, encoder.gop_size = "yuv420p", Fraction(1, 30), 15
    encoder.options = {"qmin": str(quantiser), "qmax": str(quantiser)}
    frames = [av.VideoFrame.from_ndarray(picture, "rgb24") for picture in pictures]
    return sum(packet.size for frame in (*frames, None) for packet in encoder.encode(frame))


def size_ratios(source: SourceLike, seconds: float = SECONDS) -> list[float]:
    """Sharp over foveated, at each quantiser. Both are at the model's working size."""
    config = Config.preset("paper")
    without_fovea = config.updated({"fovea.enabled": False})
    sharp, blurred = [], []
    for frame, pose in Watcher(source, config, duration=seconds):
        sharp.append(foveated(frame.pixels, (pose.gaze_x, pose.gaze_y), without_fovea))
        blurred.append(foveated(frame.pixels, (pose.gaze_x, pose.gaze_y), config))
    return [mpeg1_bytes(sharp, quantiser) / mpeg1_bytes(blurred, quantiser) for quantiser in QUANTISERS]


def sizes(bench: Bench) -> str:
    rows = [(clip.stem, *size_ratios(clip)) for clip in sorted(bench.folder("clips").glob("*.mp4"))]
    return format_table(("times smaller", *(f"quantiser {quantiser}" for quantiser in QUANTISERS)), rows)
