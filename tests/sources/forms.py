"""The scene as people save it. Each form writes it into a folder and returns the path."""

from fractions import Fraction

import numpy as np
from PIL import Image

from tests.sources.scene import FPS, JUMP, SIZE, TIMES, picture, write_video

UNEVEN_TIMES = [time for index, time in enumerate(TIMES) if index % 8 not in (2, 3, 5) or index > 44]


def pictures(size=SIZE):
    before, after = picture(0, size), picture(JUMP, size)
    return [before if time < JUMP else after for time in TIMES]


def tagged(**tags):
    def prepare(stream):
        for name, value in tags.items():
            setattr(stream.codec_context, name, value)

    return prepare


def rotated(folder, degrees, mirrored=False):
    stored = [np.rot90(pixels[:, ::-1] if mirrored else pixels, -degrees // 90) for pixels in pictures()]
    return write_video(
        folder / "phone.mov", stored, prepare=lambda s: s.set_display_rotation(degrees, hflip=mirrored)
    )


def hdr(folder, transfer):
    """Graded as ITU-R BT.2408 says: ordinary white at 203 nits, in BT.2020's primaries."""
    to_bt2020 = np.array([[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.0880, 0.8956]])
    nits = 203 * (np.array(pictures()) / 255) ** 2.2 @ to_bt2020.T
    if transfer == "pq":
        power = (nits / 10_000) ** (2610 / 16384)
        signal = ((3424 + 77216 * power) / (4096 + 76544 * power)) ** (2523 / 32)
    else:
        scene = 12 * (nits / 1000) ** (1 / 1.2)
        signal = np.where(scene < 1, scene**0.5 / 2, 0.178833 * np.log(scene.clip(1) - 0.284669) + 0.559911)
    tags = tagged(color_trc={"pq": 16, "hlg": 18}[transfer], color_primaries=9, colorspace=9)
    options = {"preset": "ultrafast", "x265-params": "log-level=none:qp=10:pools=none"}
    graded = np.rint(255 * signal).astype(np.uint8)
    return write_video(
        folder / "hdr.mov", graded, codec="libx265", pix_fmt="yuv420p10le", options=options, prepare=tags
    )


def interlaced(folder):
    woven = [picture(time) for time in TIMES]
    woven[TIMES.index(JUMP) - 1][1::2] = picture(JUMP)[1::2]
    return write_video(folder / "tv.ts", woven, options={"x264-params": "interlaced=1:tff=1", "qp": "10"})


def joined(folder, second_size=SIZE, restamp=lambda time: time):
    """Two recordings end to end, as MPEG-TS allows."""
    half = len(TIMES) // 2
    first = write_video(folder / "a.ts", pictures()[:half], TIMES[:half])
    second = write_video(folder / "b.ts", pictures(second_size)[half:], TIMES[half:], restamp)
    (folder / "joined.ts").write_bytes(first.read_bytes() + second.read_bytes())
    return folder / "joined.ts"


def no_rate_in_header(folder):
    path = write_video(folder / "webcam.webm", codec="libvpx", options={"b": "1M", "cpu-used": "8"})
    default_duration = bytes.fromhex("23e38384") + (10**9 // FPS).to_bytes(4)
    assert default_duration in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(default_duration, default_duration[:4] + bytes(4)))
    return path


def animation(folder, suffix):
    # One pixel changes, or Pillow would merge the frames that are alike.
    frames = [Image.fromarray(picture(index / 25)) for index in range(40)]
    for index, frame in enumerate(frames):
        frame.putpixel((0, 0), (100 * (index % 2), 0, 0))
    frames[0].save(
        folder / f"loop{suffix}", save_all=True, append_images=frames[1:], duration=40, lossless=True
    )
    return folder / f"loop{suffix}"


def folder_of_frames(folder):
    for number, pixels in enumerate(pictures(), 1):
        Image.fromarray(pixels).save(folder / f"Frame {number}.{'png' if number % 2 else 'BMP'}")
    (folder / "._Frame 1.png").write_bytes(b"macOS")
    (folder / "notes.txt").write_text("not a frame")
    return folder


def video(name="clip.mp4", size=SIZE, **details):
    return lambda folder: write_video(
        folder / name, None if "times" in details else pictures(size), **details
    )


FORMS = {
    "plain": video(),
    "reordered frames": video(options={"bf": "3", "g": "10", "qp": "10"}),
    "reordered frames in AVI": video("clip.avi", options={"bf": "3", "qp": "10"}),
    "rotated 90": lambda folder: rotated(folder, 90),
    "rotated 180": lambda folder: rotated(folder, 180),
    "rotated 270": lambda folder: rotated(folder, 270),
    "rotated and mirrored": lambda folder: rotated(folder, 90, mirrored=True),
    "variable rate": video(times=UNEVEN_TIMES),
    "only changes are stored": video(times=[0, TIMES[9], JUMP, *TIMES[-2:]]),
    "a frame at every clock tick": video(times=[tick / 1000 for tick in range(1600)], rate=1000),
    "header says 0 fps": no_rate_in_header,
    "header says 1000 fps": video("clip.mkv", rate=1000),
    "no stamps": video("clip.h264", options={"x264-params": "force-cfr=1", "qp": "10"}),
    "starts late": video("clip.ts", restamp=lambda time: time + 3600),
    "starts late in Matroska": video("clip.mkv", restamp=lambda time: time + 100),
    "stamps wrap around": video("clip.ts", restamp=lambda time: time + 2**33 / 90_000 - 1),
    "stamps repeat": video("clip.mkv", restamp=lambda time: round(time * FPS) // 2 * 2 / FPS),
    "stamps jump ahead": video("clip.mkv", restamp=lambda time: time + 600 * (time > 0.5)),
    "stamps jump back": lambda folder: joined(folder, restamp=lambda time: time - JUMP),
    "interlaced": interlaced,
    "10-bit": video(pix_fmt="yuv420p10le"),
    "HLG": lambda folder: hdr(folder, "hlg"),
    "PQ": lambda folder: hdr(folder, "pq"),
    "AV1": video(codec="libsvtav1", options={"preset": "12", "crf": "10", "svtav1-params": "lp=1"}),
    "grey": video("clip.mkv", codec="ffv1", pix_fmt="gray"),
    "non-square pixels": video(size=(96, 144), prepare=tagged(sample_aspect_ratio=Fraction(2))),
    "odd size": video(size=(191, 143), pix_fmt="yuv444p"),
    "tiny": video(size=(32, 24)),
    "4K": lambda folder: write_video(folder / "4k.mp4", pictures((3840, 2880))[::6], TIMES[::6], rate=5),
    "size changes": lambda folder: joined(folder, second_size=(320, 240)),
    "longer sound": video("clip.mkv", sound=3),
    "GIF": lambda folder: animation(folder, ".GIF"),
    "animated WebP": lambda folder: animation(folder, ".webp"),
    "non-ASCII name": video("видео 動画 100%d.MP4"),
    "folder": folder_of_frames,
}
SIZES = {"odd size": (191, 143), "tiny": (32, 24), "4K": (3840, 2880)}
RATES = {"4K": 5, "GIF": 25, "animated WebP": 25}
