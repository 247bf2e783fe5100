"""Commands from another program: JSON objects that name a method of the pipeline, and its arguments."""

import json
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NoReturn

from avatar_gaze.config.sections import PARAMETERS
from avatar_gaze.errors import AvatarGazeError, InputError, suggest
from avatar_gaze.outputs.targets.pushed_sound import SoundQueue

if TYPE_CHECKING:
    from avatar_gaze.live import LivePipeline

MAX_COMMAND_BYTES = 2**21

# Room for sound in 10 ms pieces beside a pointer at 60 Hz, and for a long sentence pushed at once.
_COMMANDS_A_SECOND, _BURST = 200, 500
_BYTES_A_COMMAND = 20_000  # a long one counts as several
_LONGEST_WITHOUT_SOUND = 2**16  # bytes, several times all the settings
_MOST_REGIONS = 100  # each costs time in every frame
_LARGEST_SALIENCY = 1920  # pixels; the parameter's own limit takes gigabytes
_LONGEST_ECHO = 300  # characters of a client's own text in a reply

# Each method's required keys, then its optional ones. Nothing that opens a file or a device belongs here.
METHODS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "look_at": (("x", "y"), ("strength", "duration")),
    "set_mode": (("mode",), ()),
    "nod": ((), ("strength",)),
    "shake": ((), ("strength",)),
    "speak": (("samples", "rate"), ("time", "channels")),
    "hear": (("samples", "rate"), ("time", "channels")),
    "stop_speaking": ((), ()),
    "set_pointer": (("point",), ()),
    "update_settings": (("values",), ()),
}
QUESTIONS: dict[str, Callable[["LivePipeline"], object]] = {
    "mode": lambda pipeline: pipeline.mode,
    "sound_levels": lambda pipeline: dict(zip(("voice", "hearing"), pipeline.sound_levels, strict=True)),
    "config": lambda pipeline: _without_paths(pipeline.config.to_dict()),
}

Reply = dict[str, Any]


class Allowance:
    """How much one client may still ask: a token bucket."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._left, self._counted_at = float(_BURST), clock()

    def spend(self, size: int) -> bool:
        now, cost = self._clock(), 1 + size / _BYTES_A_COMMAND
        self._left = min(self._left + _COMMANDS_A_SECOND * (now - self._counted_at), _BURST)
        self._counted_at = now
        if cost > self._left:
            return False
        self._left -= cost
        return True


def refusal(message: str | bytes, allowance: Allowance) -> Reply | None:
    """The reply to a message that is too long or too soon to be worth reading."""
    if len(message) > MAX_COMMAND_BYTES:
        return {"error": f"A command may have {MAX_COMMAND_BYTES >> 20} MiB at most. Send sound in pieces."}
    if not allowance.spend(len(message)):
        return {"error": f"Too many commands: this one was dropped. Keep to {_COMMANDS_A_SECOND} a second."}
    return None


class Controller:
    """Carries out the commands of all clients, one at a time."""

    def __init__(self) -> None:
        self._sounds = {"speak": SoundQueue(), "hear": SoundQueue()}

    def obey(self, message: str | bytes, pipeline: "LivePipeline | None") -> Reply | None:
        """Errors and questions get a reply, and so does any command with an `id`."""
        echo: Reply = {}
        try:
            keys = _parsed(message)
            echo = {key: keys[key] for key in ("command", "id") if _can_echo(keys.get(key))}
            if pipeline is None:
                raise InputError("This output belongs to no pipeline yet, so there is nothing to control.")
            if keys["command"] not in self._sounds and len(message) > _LONGEST_WITHOUT_SOUND:
                raise InputError(f"Only sound may take more than {_LONGEST_WITHOUT_SOUND >> 10} KiB.")
            keys.pop("id", None)
            result = self._run(pipeline, keys.pop("command"), keys)
        except AvatarGazeError as error:
            return echo | {"error": str(error)[:_LONGEST_ECHO]}
        except (TypeError, ValueError, OverflowError, RecursionError) as error:  # such as a 400-digit number
            return echo | {"error": f"A value cannot be used: {error}."[:_LONGEST_ECHO]}
        return echo | {"result": result} if "id" in echo or result is not None else None

    def _run(self, pipeline: "LivePipeline", command: str, arguments: dict[str, Any]) -> object:
        _check_keys(command, arguments)
        if command in QUESTIONS:
            return QUESTIONS[command](pipeline)
        if command == "update_settings":
            _check_settings(arguments["values"], pipeline)
        if command == "stop_speaking":
            self._sounds["speak"].clear()
        method = getattr(pipeline, command)
        if command in self._sounds:
            self._sounds[command].push(method, pipeline.pose().time, arguments)
        else:
            method(**arguments)
        return None


def _parsed(message: str | bytes) -> dict[str, Any]:
    def refuse(word: str) -> NoReturn:
        raise ValueError(f"{word} is not a number")

    try:
        keys = json.loads(message, parse_constant=refuse)
    except (ValueError, RecursionError) as error:
        raise InputError(f"That is not valid JSON: {error}.") from None
    if not isinstance(keys, dict) or not isinstance(keys.get("command"), str):
        raise InputError('Expected an object that names its command, such as {"command": "nod"}.')
    return keys


def _can_echo(value: object) -> bool:
    return isinstance(value, str | int) and len(str(value)) <= _LONGEST_ECHO


def _check_keys(command: str, arguments: dict[str, Any]) -> None:
    if command not in METHODS and command not in QUESTIONS:
        raise InputError(
            f"There is no command {command[:40]!r}. {suggest(command[:40], [*METHODS, *QUESTIONS])}"
        )
    required, optional = METHODS.get(command, ((), ()))
    valid = required + optional
    for key in arguments:
        if key not in valid:
            way_out = suggest(key[:40], valid) if valid else "It takes none."
            raise InputError(f"{command} has no key {key[:40]!r}. {way_out}")
    if missing := [key for key in required if key not in arguments]:
        raise InputError(f"{command} needs {' and '.join(missing)}.")


def _check_settings(values: object, pipeline: "LivePipeline") -> None:
    """Judged by the outcome, so that no spelling of a key gets a path through."""
    if not isinstance(values, dict):
        raise InputError('values must be an object, such as {"head.amount": 0.5}.')
    before = pipeline.config
    after = before.updated(values)
    for key, parameter in PARAMETERS.items():
        if parameter.kind == "path" and after[key] != before[key]:
            raise InputError(f"{key} names a file, so it cannot be set over the socket.")
        if parameter.kind == "regions" and len(after[key]) > max(_MOST_REGIONS, len(before[key])):
            raise InputError(f"{key} may have {_MOST_REGIONS} regions at most.")
    if after.saliency.size > max(_LARGEST_SALIENCY, before.saliency.size):
        raise InputError(f"Over the socket, saliency.size may be {_LARGEST_SALIENCY} at most.")


def _without_paths(sections: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {
        section: {
            name: value for name, value in values.items() if PARAMETERS[f"{section}.{name}"].kind != "path"
        }
        for section, values in sections.items()
    }
