"""A take's own file: JSON, with one list a curve."""

from dataclasses import replace
from pathlib import Path

from avatar_gaze.common.files import PathLike, read_json
from avatar_gaze.outputs.files import take_schema as schema
from avatar_gaze.pose import CURVES, Take

FORMAT = "avatar-gaze-take"


def write_json(take: Take, path: Path) -> None:
    """One curve a line, so that a long take is never in memory as a whole text."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write("{\n")
        for key, value in schema.header_of(take, FORMAT).items():
            file.write(f' "{key}": {schema.to_json(value)},\n')
        file.write(' "curves": {\n')
        for name in CURVES:
            comma = "" if name == CURVES[-1] else ","
            file.write(f'  "{name}": {schema.to_json(take.curve(name))}{comma}\n')
        events = [schema.event_values(event) for event in take.events]
        file.write(f' }},\n "events": {schema.to_json(events)}\n}}\n')


def read_json_take(path: PathLike) -> Take:
    document = read_json(path)
    with schema.naming(path):
        schema.check_format(path, document, FORMAT)
        required = ("format", "version", "fps", "source", "curves")
        entries = schema.table(document, "the take", required, ("seed", "config", "events"))
        take = schema.empty_take(entries)
        samples = zip(*_columns(entries["curves"]), strict=True)
        return replace(
            take,
            poses=[schema.checked_pose(values, index, take.fps) for index, values in enumerate(samples)],
            events=schema.checked_events(entries.get("events", [])),
        )


def _columns(value: object) -> list[list[object]]:
    curves = schema.table(value, "curves", schema.REQUIRED_CURVES, schema.OPTIONAL_CURVES)
    samples = len(schema.listed(curves["time"], "curves.time"))
    columns = [schema.listed(curves.get(name, [0] * samples), f"curves.{name}") for name in CURVES]
    for name, column in zip(CURVES, columns, strict=True):
        if len(column) != samples:
            hint = " Numbers take a decimal point, not a comma." if len(column) > samples else ""
            raise schema.DamageError(f"{name} has {len(column)} values, but time has {samples}.{hint}")
    schema.check_length(samples)
    return columns
