import json
import signal
import subprocess
import sys

import pytest
from PIL import Image

from avatar_gaze.cli.main import main
from avatar_gaze.outputs import load_take
from tests.outputs.receivers import PATIENCE, free_port
from tests.outputs.takes import lamp_at_upper_right


@pytest.fixture
def lamp(tmp_path):
    Image.fromarray(lamp_at_upper_right()).save(tmp_path / "lamp.png")
    return str(tmp_path / "lamp.png")


def start_stream(*arguments):
    """The command in a process of its own, which says at its end which graphics libraries it loaded."""
    program = (
        "import signal, sys; from avatar_gaze.cli.main import main;"
        "signal.signal(signal.SIGINT, signal.default_int_handler); status = main(sys.argv[1:]);"
        "print('graphics:', {'pyglet', 'moderngl', 'imgui_bundle'} & set(sys.modules), file=sys.stderr);"
        "sys.exit(status)"
    )
    command = [sys.executable, "-c", program, "stream", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def test_several_targets_get_the_same_sixty_poses_a_second(lamp, tmp_path, marionette, capfd):
    absent_studio = f"vts://127.0.0.1:{free_port()}"
    targets = [f"--to={url}" for url in ("stdout", marionette.url, absent_studio)]
    assert main(["stream", lamp, *targets, "--duration", "0.5", "--record", str(tmp_path / "take.json")]) == 0
    lines = [json.loads(line) for line in capfd.readouterr().out.splitlines()]
    times = [index / 60 for index in range(30)]
    assert [line["time"] for line in lines] == times
    assert [marionette.next_frame().time for _ in times] == pytest.approx(times)
    assert load_take(tmp_path / "take.json").curve("eye_yaw") == [line["eye_yaw"] for line in lines]


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX only: sends SIGINT")
def test_target_at_upper_right_turns_a_vmc_avatar_right_and_up_until_ctrl_c(lamp, tmp_path, marionette):
    marionette.socket.settimeout(600)  # the first run compiles the kernels
    with start_stream(
        lamp, "--preset=paper", "--to", marionette.url, "--record", tmp_path / "take.json"
    ) as process:
        try:
            while True:
                right, up, _ = marionette.next_frame().pointing("Neck", "Head", "LeftEye")
                assert marionette.time < PATIENCE
                if right > 0.4 and up > 0.2 and min(marionette.pointing("Neck", "Head")) > 0.02:
                    break
        finally:
            process.send_signal(signal.SIGINT)
        _, messages = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert messages.endswith("graphics: set()\n")
    assert load_take(tmp_path / "take.json").duration >= marionette.time
    assert not list(tmp_path.glob("*.journal"))


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX only: Windows cannot catch SIGTERM")
def test_request_to_stop_finishes_the_recording(lamp, tmp_path):
    with start_stream(lamp, "--to", "-", "--record", tmp_path / "take.json") as process:
        try:
            sent = [process.stdout.readline() for _ in range(3)]
        finally:
            process.terminate()
        process.communicate(timeout=PATIENCE)
    assert process.returncode == 0
    assert not list(tmp_path.glob("*.journal"))
    assert len(load_take(tmp_path / "take.json")) >= len(sent)


CLOSED_CONSOLE = """
import ctypes, pathlib, sys, threading, time
from avatar_gaze.cli.main import main

def close_console():
    journal = pathlib.Path(sys.argv[-1] + ".journal")
    while not (journal.exists() and journal.stat().st_size):
        time.sleep(0.05)
    ctypes.windll.kernel32.CtrlRoutine(2)  # what Windows runs on a new thread, before it ends the process
    ctypes.windll.kernel32.TerminateProcess(ctypes.c_void_p(-1), 0)

threading.Thread(target=close_console).start()
main(sys.argv[1:])
"""


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows closes a console without a signal")
def test_closing_the_console_finishes_the_recording(lamp, tmp_path):
    arguments = ["stream", lamp, "--to", "-", "--record", tmp_path / "take.json"]
    subprocess.run([sys.executable, "-c", CLOSED_CONSOLE, *arguments], capture_output=True, timeout=600)
    assert not list(tmp_path.glob("*.journal"))
    assert len(load_take(tmp_path / "take.json")) > 0


def test_reader_that_leaves_ends_the_command_quietly(lamp):
    with start_stream(lamp, "--to", "-") as process:
        try:
            assert json.loads(process.stdout.readline())["time"] == 0
            process.stdout.close()
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
        assert "Traceback" not in process.stderr.read()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["demo", "--to", "vcm://"], "Did you mean 'vmc'"), (["absent.mp4", "--to", "-"], "absent.mp4")],
)
def test_bad_request_gets_one_line(capfd, arguments, message):
    assert main(["stream", *arguments]) == 1
    (complaint,) = capfd.readouterr().err.splitlines()
    assert message in complaint
