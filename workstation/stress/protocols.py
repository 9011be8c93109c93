"""Treadmill protocols, and their TOML files."""

from functools import cache
from pathlib import Path
from typing import Any

from workstation.errors import ConfigError
from workstation.files import parsed_toml, read_typed
from workstation.model.exercise import ExerciseProtocol, ProtocolStage
from workstation.shipped import resource

FORMAT = 1
KMH_PER_MPH = 1.609344
_RANGES = {
    "duration_s": (10, 3600),
    "speed_mph": (0, 15),
    "speed_kmh": (0, 25),
    "grade_percent": (0, 40),
}


@cache
def built_in_protocols() -> tuple[ExerciseProtocol, ...]:
    return tuple(map(read_protocol, sorted(resource("protocols").glob("*.toml"))))


@cache
def bruce() -> ExerciseProtocol:
    return read_protocol(resource("protocols/bruce.toml"))


def read_protocol(path: Path) -> ExerciseProtocol:
    try:
        table = parsed_toml(read_typed(path))
    except ValueError as error:
        raise ConfigError(f"{path.name} is not valid TOML: {error}") from error
    try:
        return _protocol(table, path.stem)
    except ConfigError as error:
        raise ConfigError(f"{path.name}: {error}") from error


def _protocol(table: dict[str, Any], default_name: str) -> ExerciseProtocol:
    version = table.get("format", FORMAT)
    if type(version) is not int or version < 1:
        raise ConfigError(f"format must be {FORMAT}, not {version!r}")
    if version > FORMAT:
        raise ConfigError(f"format {version} needs a newer ECG Workstation")
    _refuse_others(table, ("format", "name", "stages"), "a protocol")
    name, stages = table.get("name", default_name), table.get("stages")
    if not isinstance(name, str) or not name.strip():
        raise ConfigError(f"name must be some text in quotes, not {name!r}")
    if not isinstance(stages, list) or not stages or not all(isinstance(s, dict) for s in stages):
        example = "{ duration_s = 180, speed_mph = 1.7, grade_percent = 10 }"
        raise ConfigError(f"stages must list at least one stage, as in stages = [{example}]")
    return ExerciseProtocol(
        name=name.strip(),
        stages=tuple(_stage(stage, f"stage {n}") for n, stage in enumerate(stages, 1)),
    )


def _stage(table: dict[str, Any], stage: str) -> ProtocolStage:
    def number(key: str) -> float:
        if key not in table:
            raise ConfigError(f"{stage} needs {key}")
        value, (low, high) = table[key], _RANGES[key]
        if type(value) not in (int, float) or not low <= value <= high:
            raise ConfigError(f"{key} of {stage} must be from {low} to {high}, not {value!r}")
        return float(value)

    _refuse_others(table, tuple(_RANGES), stage)
    metric = "speed_kmh" in table
    if metric and "speed_mph" in table:
        raise ConfigError(f"{stage} has both speed_mph and speed_kmh: keep one")
    return ProtocolStage(
        duration_s=number("duration_s"),
        speed_mph=number("speed_kmh") / KMH_PER_MPH if metric else number("speed_mph"),
        grade_percent=number("grade_percent"),
    )


def _refuse_others(table: dict[str, Any], keys: tuple[str, ...], owner: str) -> None:
    for key in table:
        if key not in keys:
            raise ConfigError(f"{owner} has no {key!r}: choose from {', '.join(keys)}")
