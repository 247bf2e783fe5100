"""One scene, and ways to save it: a disc at the upper left that jumps to the lower right."""

from fractions import Fraction

import av
import cv2
import numpy as np

from avatar_gaze.config import Config

# Unlike `natural`, which has a taste for faces and for the centre, it simply looks at what stands out.
PLAIN = Config.preset("paper").updated(
    {"fovea.enabled": False, "saliency.first_scale": 2, "saliency.noise_floor": 3, "saccade.min_distance": 4}
)

FPS, LENGTH, JUMP = 30, 1.6, 0.8
SIZE = 192, 144
TIMES = [index / FPS for index in range(round(LENGTH * FPS))]
DISC, GROUND = (250, 200, 40), (50, 50, 50)


def place(time):
    return (0.25, 0.3) if time < JUMP - 1e-6 else (0.7, 0.65)


def picture(time, size=SIZE):
    pixels = np.full((SIZE[1], SIZE[0], 3), GROUND, np.uint8)
    x, y = place(time)
    cv2.circle(pixels, (round(x * SIZE[0]), round(y * SIZE[1])), 9, DISC, cv2.FILLED, cv2.LINE_AA)
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA if size < SIZE else cv2.INTER_LINEAR)


def disc_in(pixels):
    """The middle of what is bright, in fractions of the picture."""
    rows, columns = np.nonzero(pixels[..., 0] > 130)
    return (columns.mean() + 0.5) / pixels.shape[1], (rows.mean() + 0.5) / pixels.shape[0]


def write_video(
    path,
    pictures=None,
    times=TIMES,
    restamp=lambda time: time,
    codec="libx264",
    pix_fmt="yuv420p",
    rate=FPS,
    options=None,
    prepare=lambda stream: None,
    sound=0.0,
    container_options=None,
):
    """`restamp` falsifies stamps after the encoder, which would refuse them. `sound` is in seconds."""
    pictures = [picture(time) for time in times] if pictures is None else pictures
    if options is None:
        options = {"preset": "ultrafast", "qp": "10"} if codec == "libx264" else {}
    with av.open(f"file:{path}", "w", container_options=container_options) as container:
        stream = container.add_stream(codec, rate=rate, options=options)
        stream.codec_context.height, stream.codec_context.width = pictures[0].shape[:2]
        stream.codec_context.pix_fmt = pix_fmt
        clock = stream.codec_context.time_base = Fraction(1, 1000 if rate == 1000 else 30_000)
        prepare(stream)
        packets = silence(container, sound) if sound else []
        for pixels, time in zip(pictures, times, strict=True):
            frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(pixels))
            frame = frame.reformat(
                format=pix_fmt, dst_colorspace=_MATRICES.get(stream.codec_context.colorspace)
            )
            frame.pts, frame.time_base = round(time / clock), clock
            packets += stream.encode(frame)
        for packet in sorted(packets + stream.encode(), key=lambda packet: packet.dts * packet.time_base):
            if packet.stream is stream:
                shift = round(restamp(float(packet.pts * clock)) / clock) - packet.pts
                packet.pts, packet.dts = packet.pts + shift, packet.dts + shift
            container.mux(packet)
    return path


_MATRICES = {1: "ITU709", 9: "BT2020"}


def silence(container, seconds):
    stream = container.add_stream("aac", rate=8000, layout="mono")
    frame = av.AudioFrame.from_ndarray(np.zeros((1, int(8000 * seconds)), np.float32), "fltp", "mono")
    frame.sample_rate, frame.pts = 8000, 0
    return stream.encode(frame) + stream.encode()
