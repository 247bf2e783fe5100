import base64
import inspect
import json
from unittest.mock import create_autospec

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from websockets.sync.client import connect

from avatar_gaze import Config, GazeEngine, LivePipeline, Pose, open_output
from avatar_gaze.config.sections import PARAMETERS
from avatar_gaze.outputs.targets.control import MAX_COMMAND_BYTES, METHODS, Allowance, Controller, refusal
from tests.outputs.receivers import PATIENCE, free_port

PATHS = [key for key, parameter in PARAMETERS.items() if parameter.kind == "path"]


class Stage(GazeEngine):
    """The engine on the test's own clock, standing in for a pipeline."""

    def __init__(self):
        super().__init__()
        self.now, self.controller = 0.0, Controller()

    def pose(self):
        return self.advance(self.now)

    def tell(self, command, **keys):
        return self.controller.obey(json.dumps({"command": command, **keys}), self)

    def run(self, seconds):
        start, self.now = self.now, self.now + seconds
        return [self.advance(start + index / 30) for index in range(round(30 * seconds))]


@pytest.fixture
def stage():
    return Stage()


def pcm(samples):
    return base64.b64encode(np.asarray(samples, "<i2").tobytes()).decode()


@pytest.mark.parametrize("command", METHODS)
def test_keys_are_the_engines_own_arguments(command):
    _, *arguments = inspect.signature(getattr(GazeEngine, command)).parameters.values()
    required, optional = METHODS[command]
    assert [each.name for each in arguments if each.default is each.empty] == list(required)
    assert {each.name for each in arguments} == {*required, *optional} - {"channels"}


def test_look_at_moves_the_gaze_and_is_answered_only_with_an_id(stage):
    assert stage.tell("look_at", x=0.9, y=0.9) is None
    assert stage.tell("look_at", x=0.1, y=0.2, duration=3, id=7) == {
        "command": "look_at",
        "id": 7,
        "result": None,
    }
    pose = stage.run(2)[-1]
    assert (pose.gaze_x, pose.gaze_y) == pytest.approx((0.1, 0.2), abs=0.05)


def test_questions_show_what_commands_did(stage):
    stage.tell("set_mode", mode="thinking")
    stage.tell("update_settings", values={"head.amount": 0.25})
    assert stage.tell("mode")["result"] == "thinking"
    assert stage.tell("sound_levels")["result"] == {"voice": 0, "hearing": 0}
    config = stage.tell("config")["result"]
    assert config["head"]["amount"] == 0.25
    assert "model" not in config["faces"]
    assert stage.tell("update_settings", values=config) is None


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"samples": pcm([1, -2, 300])}, np.int16([[1], [-2], [300]])),
        ({"samples": pcm([1, 2, 3, 4]), "channels": 2}, np.int16([[1, 2], [3, 4]])),
        ({"samples": [0, 1, -1]}, np.int16([[0], [1], [-1]])),
        ({"samples": [0, 0.5, -1]}, np.float64([[0], [0.5], [-1]])),
        ({"samples": [[0.1, 0.2], [0.3, 0.4]]}, np.float64([[0.1, 0.2], [0.3, 0.4]])),
    ],
)
def test_samples_come_as_base64_or_as_numbers(keys, expected):
    pipeline = create_autospec(LivePipeline, instance=True)
    pipeline.pose.return_value = Pose()
    assert Controller().obey(json.dumps({"command": "hear", "rate": 16000, **keys}), pipeline) is None
    samples, rate, time = pipeline.hear.call_args.args
    np.testing.assert_array_equal(samples, expected, strict=True)
    assert (rate, time) == (16000, None)


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("look left", "not valid JSON"),
        (b"\xff\x00\x01", "not valid JSON"),
        pytest.param("[" * 100_000, "not valid JSON", id="deep"),
        ('{"command": "nod", "strength": NaN}', "NaN is not a number"),
        ('["nod"]', "names its command"),
        ('{"command": "lookat"}', "Did you mean 'look_at'"),
        ('{"command": "set_source", "source": "clip.mp4"}', "no command"),
        ('{"command": "set_voice", "sound": "mic"}', "no command"),
        ('{"command": "__init__"}', "no command"),
        ('{"command": "look_at", "x": 0.5}', "needs y"),
        ('{"command": "look_at", "x": 0, "y": 0, "durration": 1}', "Did you mean 'duration'"),
        ('{"command": "look_at", "x": 640, "y": 0}', "0 to 1"),
        ('{"command": "set_mode", "mode": "dancing"}', "no mode"),
        ('{"command": "speak", "samples": "hello.wav", "rate": 16000}', "base64"),
        ('{"command": "speak", "samples": [40000], "rate": 16000}', "16-bit"),
        ('{"command": "speak", "samples": [1, 2, 3], "rate": 16000, "channels": 2}', "whole frames"),
        ('{"command": "speak", "samples": [0.5], "rate": 0}', "rate"),
        ('{"command": "speak", "samples": [0.5], "rate": 16000, "time": 1e9}', "nearer to its time"),
        ('{"command": "update_settings", "values": {"head.amount": 0.5, "head.size": 1}}', "no parameter"),
    ],
)
def test_bad_command_gets_an_error_and_changes_nothing(stage, message, words):
    assert words in stage.controller.obey(message, stage)["error"]
    assert stage.config == Config()


@pytest.mark.parametrize("key", PATHS)
def test_no_spelling_sets_a_path(stage, key):
    section, name = key.split(".")
    for values in ({key: "a.onnx"}, {f" {key.upper()}": "a.onnx"}, {section: {name: "a.onnx"}}):
        assert "names a file" in stage.tell("update_settings", values=values)["error"]
    assert stage.config == Config()


ODD_VALUES = st.recursive(
    st.sampled_from([None, True, 0, 1, 0.5, -1, 16000, 1e308, 10**400, "", "AAAA", "auto"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(list(PARAMETERS)), inner),
    max_leaves=4,
)


@pytest.mark.parametrize("command", METHODS)
@given(data=st.data())
def test_any_values_are_obeyed_or_refused_and_the_poses_stay_finite(command, data):
    stage, (required, optional) = Stage(), METHODS[command]
    keys = st.fixed_dictionaries(
        dict.fromkeys(required, ODD_VALUES), optional=dict.fromkeys(optional, ODD_VALUES)
    )
    stage.pose()
    reply = stage.tell(command, **data.draw(keys))
    assert reply is None or reply["error"]
    assert np.isfinite([pose.head_pitch + pose.eye_yaw for pose in stage.run(0.1)]).all()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"command": "update_settings", "values": {"regions.ignore": [[0, 0, 1, 1]] * 101}}, "100 regions"),
        ({"command": "update_settings", "values": {"saliency": {"size": 8192}}}, "1920"),
        ({"command": "set_mode", "mode": "a" * 10**5}, "64 KiB"),
        ({"command": "speak", "rate": 16000, "samples": ["a" * 10**6] + [0] * 10**5}, "whole frames"),
    ],
)
def test_a_command_that_would_stall_or_fill_the_memory_is_refused(keys, words):
    pipeline = create_autospec(LivePipeline, instance=True, config=Config())
    assert words in Controller().obey(json.dumps(keys), pipeline)["error"]


def test_waiting_sound_is_bounded_until_it_is_dropped(stage):
    minute = {"samples": pcm(np.zeros(60 * 8000)), "rate": 8000}
    assert [stage.tell("speak", **minute) for _ in range(5)] == [None] * 5
    assert "nearer to its time" in stage.tell("speak", **minute)["error"]
    stage.tell("stop_speaking")
    assert stage.tell("speak", **minute) is None


def test_size_and_rate_are_limited_and_the_allowance_comes_back():
    now = 0.0
    allowance = Allowance(lambda: now)
    assert "in pieces" in refusal(" " * (MAX_COMMAND_BYTES + 1), allowance)["error"]
    replies = [refusal("{}", allowance) for _ in range(1000)]
    assert 400 < replies.count(None) <= 500
    assert "Too many" in replies[-1]["error"]
    now = 1.0
    assert [refusal(" " * MAX_COMMAND_BYTES, allowance) is None for _ in range(2)] == [True, False]


@pytest.mark.parametrize("mirror", [False, True])
def test_over_the_socket_errors_leave_the_connection_and_the_pipeline_working(mirror):
    url = f"ws://127.0.0.1:{free_port()}"
    pipeline = LivePipeline("demo", outputs=[open_output(f"{url}?control=on", mirror=mirror)])
    try:
        with connect(url, proxy=None) as client:
            for message in ("nonsense", " " * (MAX_COMMAND_BYTES + 1)):
                client.send(message)
                assert json.loads(client.recv(PATIENCE))["error"]
            client.send(json.dumps({"command": "update_settings", "values": {"seat.x": 0.9}}))
            client.send(json.dumps({"command": "speak", "samples": pcm([0] * 160), "rate": 16000, "id": "a"}))
            assert json.loads(client.recv(PATIENCE)) == {"command": "speak", "id": "a", "result": None}
        assert pipeline.config.seat.x == 0.9
        assert pipeline.has_voice
    finally:
        pipeline.stop()


def test_without_control_commands_do_nothing():
    url = f"ws://127.0.0.1:{free_port()}"
    pipeline = LivePipeline("demo", outputs=[open_output(url)])
    with connect(url, proxy=None) as client:
        client.send(json.dumps({"command": "update_settings", "values": {"seat.x": 0.9}}))
    pipeline.stop()
    assert pipeline.config == Config()
