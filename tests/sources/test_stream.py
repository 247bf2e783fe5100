import itertools
import logging
import os
import re
import socket
import traceback

import pytest

from avatar_gaze.cli.main import main
from avatar_gaze.common.urls import without_secrets
from avatar_gaze.errors import SourceError
from avatar_gaze.live import LivePipeline
from avatar_gaze.offline import watch
from avatar_gaze.sources import open_source, stream
from tests.live.helpers import idles, looks_at, until
from tests.sources.devices import NetworkCamera
from tests.sources.scene import JUMP, LENGTH, PLAIN, SIZE, TIMES, place, write_video

PASSWORD = NetworkCamera.PASSWORD


@pytest.fixture
def server():
    with NetworkCamera() as server:
        yield server
        server.state = "down"
        server.shutdown()


@pytest.mark.parametrize("fault", ["down", "stalled"])
def test_a_stream_that_drops_or_stalls_is_picked_up_again(server, caplog, fault):
    caplog.set_level(logging.DEBUG, "avatar_gaze")
    with LivePipeline(server.url("live"), PLAIN) as pipeline:
        until(lambda: pipeline.percept)
        server.state = fault
        status = until(lambda: idles(pipeline) and pipeline.status)
        server.state, server.scene_time = "working", JUMP
        until(lambda: looks_at(pipeline, *place(JUMP)) and not pipeline.status)
    assert server.host in status
    assert PASSWORD not in status + caplog.text


def test_a_file_on_a_server_is_read_like_a_file(server, tmp_path):
    path = write_video(tmp_path / "clip.mkv")
    server.files["clip.mkv"] = path.read_bytes()
    take = watch(server.url("clip.mkv"))
    assert (take.duration, take.source.kind) == (LENGTH, "stream")
    assert take.poses == watch(path).poses


def test_a_segment_that_arrives_at_once_is_spread_out(server, tmp_path):
    server.files["0.ts"] = write_video(tmp_path / "0.ts").read_bytes()
    server.files["list.m3u8"] = (
        b"#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1.6,\n0.ts\n"
    )
    with open_source(server.url("list.m3u8")) as source:
        times = [frame.time for frame in itertools.islice(source.frames(), 16)]
    assert source.is_live
    assert times[-1] - times[0] > TIMES[15] / 2


def test_the_password_does_not_reach_a_take_or_the_terminal(server, tmp_path, capfd):
    assert main(["export", server.url("live"), "--duration", "0.2", "-o", str(tmp_path / "take.json")]) == 0
    assert PASSWORD not in (tmp_path / "take.json").read_text() + "".join(capfd.readouterr())


def test_a_password_may_be_percent_encoded(server):
    server.PASSWORD = "a@b/c#d"
    with open_source(server.url("live", password="a%40b%2Fc%23d")) as source:
        assert next(source.frames()).size == SIZE


def refusal_of(url):
    with pytest.raises(SourceError) as refusal:
        open_source(url)
    assert "swordfish" not in "".join(traceback.format_exception(refusal.value))
    assert refusal.value.__context__ is None
    return str(refusal.value)


def test_a_refusal_names_the_cause_and_not_the_password(server):
    url = server.url("live", password="swordfish")
    assert "401" in refusal_of(url)
    assert "rtsp://" in refusal_of(url.replace("://", ":/"))
    assert "rtsp://" in refusal_of(url.replace("http://", "htp://"))
    assert "rtsp://" in refusal_of(url.removeprefix("http://"))


@pytest.mark.parametrize(("listens", "cause"), [(False, "refused"), (True, "sends no video")])
def test_a_server_that_is_off_or_mute_is_refused(monkeypatch, listens, cause):
    monkeypatch.setattr(stream, "_TIMEOUTS", (0.3, 0.3))
    if os.name == "nt" and not listens:
        cause = "refused|sends no video"  # on Windows, FFmpeg may hear of the refusal only after its timeout
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listens:
            port.listen()
        assert re.search(cause, refusal_of(f"rtsp://me:swordfish@127.0.0.1:{port.getsockname()[1]}/live"))


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("rtsp://me:secret@localhost:554", "rtsp://localhost:554"),
        ("rtsp://me:se@cret@localhost/live", "rtsp://localhost/..."),
        ("rtsp://me:se/cr#et@localhost/live", "rtsp://..."),
        ("rtsp://me:123/secret@localhost", "rtsp://..."),
        ("rtsp://me:secret", "rtsp://..."),
        ("rtsp://localhost/user=me_password=secret", "rtsp://localhost/..."),
        ("srt://[::1]:9000?passphrase=secret", "srt://[::1]:9000/..."),
        ("me:secret@localhost/live", "localhost/..."),
        (r"C:\clips\me@home.mp4", r"C:\clips\me@home.mp4"),
        ("C:/clips/me@home.mp4", "C:/clips/me@home.mp4"),
    ],
)
def test_a_url_is_shown_without_its_secrets(url, shown):
    assert without_secrets(url) == shown
