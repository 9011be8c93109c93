"""A pipeline: one method for each stage, with its parameters, and its TOML file."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, Self

import tomli_w

from workstation.errors import ConfigError, reason_for
from workstation.files import parsed_toml, read_typed
from workstation.hookspecs import RhythmMethod, StageMethod
from workstation.model.findings import ST, Kind
from workstation.model.parameters import parameters_of, values_of
from workstation.pipeline.method_set import ALL, MethodSet, switched_off
from workstation.pipeline.stages import STAGES
from workstation.registry import registry
from workstation.shipped import resource

FORMAT = 2
"""2 added the tables `rhythm` and `measurements`, which a file may leave out."""
DEFAULT_PRESET = "holter"

_Tables = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Pipeline:
    methods: Mapping[str, Any]
    """By stage, in the order they run: a method, or a `MethodSet` where several run."""

    def __hash__(self) -> int:
        return hash(tuple(self.methods.values()))

    @classmethod
    def load(cls, source: str | Path = DEFAULT_PRESET, use: Mapping[str, str] = {}) -> Self:
        """A preset by its name, or a TOML file. `use` swaps methods before any is looked up."""
        path = presets().get(str(source), Path(source))
        if not path.is_file():
            names = ", ".join(presets())
            raise ConfigError(
                f"There is no pipeline {str(source)!r}: give a file, or one of {names}"
            )
        try:
            tables = _tables(read_typed(path))
        except ConfigError as error:
            raise ConfigError(f"{path.name}: {error}") from error
        return cls._built(tables, use, path.parent)

    @classmethod
    def from_toml(cls, text: str, use: Mapping[str, str] = {}) -> Self:
        return cls._built(_tables(text), use, Path())

    @staticmethod
    def default_names() -> dict[str, str]:
        tables = _tables(read_typed(presets()[DEFAULT_PRESET]))
        return {stage: tables.get(stage, {}).get("use", ALL) for stage in STAGES}

    def to_toml(self) -> str:
        """Every parameter is written out, so that a later change of defaults changes nothing."""
        return tomli_w.dumps({"format": FORMAT, **{s: self._table(s) for s in STAGES}})

    @cached_property
    def slots(self) -> dict[str, Any]:
        """Every method that runs, by the name that its parameters go under: "qrs", "rhythm.vf"."""
        slots: dict[str, Any] = {}
        for stage, method in self.methods.items():
            several = isinstance(method, MethodSet)
            slots |= {f"{stage}.{one.name}": one for one in method} if several else {stage: method}
        return slots

    @cached_property
    def rhythm_methods(self) -> dict[str, RhythmMethod]:
        """By slot. Those that remove beats come first, and then those that relabel them."""

        def turn(method: RhythmMethod) -> tuple[bool, bool]:
            kinds = method.kinds
            return all(k.has_beats for k in kinds), not any(k.is_underlying for k in kinds)

        return {f"rhythm.{one.name}": one for one in sorted(self.methods["rhythm"], key=turn)}

    @cached_property
    def scanning_slots(self) -> list[str]:
        """Those of the rhythm methods that read the signal."""
        methods = self.rhythm_methods.items()
        return [slot for slot, one in methods if type(one).scan is not RhythmMethod.scan]

    @property
    def underlying_slots(self) -> list[str]:
        """Those of the rhythm methods that change the beats."""
        methods = self.rhythm_methods.items()
        return [slot for slot, one in methods if any(kind.is_underlying for kind in one.kinds)]

    @property
    def kinds(self) -> dict[str, Kind]:
        """The kinds of finding that it looks for, the gravest first."""
        kinds = {ST.name: ST}
        for method in self.methods["rhythm"]:
            kinds = {kind.name: kind for kind in method.kinds} | kinds
        return dict(sorted(kinds.items(), key=lambda item: -item[1].gravity))

    def using(self, stage: str, name: str) -> Self:
        """Another method at its defaults. Naming the present one keeps its parameters."""
        table = _swapped(_known(stage), self._table(stage), name)
        return self if self.methods[stage].name == name else self._with(stage, table)

    def with_method(self, stage: str, method: StageMethod) -> Self:
        """With one that need not be installed. Where several run, it is the only one."""
        chosen = MethodSet((method,)) if STAGES[stage].side_by_side else method
        return type(self)({**self.methods, stage: chosen})

    def setting(self, name: str, value: object) -> Self:
        """One parameter, named `STAGE.PARAMETER` or `rhythm.METHOD.PARAMETER`, changed."""
        return self.with_settings({name: value})

    def with_settings(self, settings: Mapping[str, object]) -> Self:
        """Several at once, since a method may refuse one without the other."""
        tables: _Tables = {}
        for name, value in settings.items():
            stage, dot, parameter = name.partition(".")
            if not dot:
                raise ConfigError(f"A parameter is named STAGE.PARAMETER, not {name!r}")
            table = tables.setdefault(stage, self._table(_known(stage)))
            if STAGES[stage].side_by_side:
                method, dot, parameter = parameter.rpartition(".")
                if not dot:
                    raise ConfigError(f"Name the method too, as in {stage}.METHOD.{parameter}")
                table = table.setdefault(method, {})
            elif parameter == "use":
                raise ConfigError(f"{name} is not a parameter: choose a method with --use")
            table[parameter] = value
        pipeline = self
        for stage, table in tables.items():
            pipeline = pipeline._with(stage, table)
        return pipeline

    def _table(self, stage: str) -> dict[str, Any]:
        """Those that are off are named, so that a method installed later is not left out."""
        method = self.methods[stage]
        if isinstance(method, MethodSet):
            given = {one.name: values for one in method if (values := values_of(one))}
            return {"off": list(method.off), **given}
        return {"use": method.name, **values_of(method)}

    def _with(self, stage: str, table: Mapping[str, Any]) -> Self:
        return type(self)({**self.methods, stage: _chosen(stage, table, Path())})

    @classmethod
    def _built(cls, tables: _Tables, use: Mapping[str, str], folder: Path) -> Self:
        chosen = {
            stage: ({} if STAGES[stage].side_by_side else {"use": name}) | tables.get(stage, {})
            for stage, name in cls.default_names().items()
        }
        for stage, name in use.items():
            chosen[stage] = _swapped(stage, chosen[_known(stage)], name)
        return cls({stage: _chosen(stage, table, folder) for stage, table in chosen.items()})


@cache
def presets() -> dict[str, Path]:
    """By name, the default first."""
    paths = sorted(resource("presets").glob("*.toml"), key=lambda p: (p.stem != DEFAULT_PRESET, p))
    return {path.stem: path for path in paths}


@lru_cache
def _tables(text: str) -> _Tables:
    """They are shared, so do not change them. A batch reads the same text for each recording."""
    try:
        tables = parsed_toml(text)
    except ValueError as error:
        raise ConfigError(f"This is not valid TOML: {error}") from error
    if not tables:
        raise ConfigError("This pipeline is empty")
    version = tables.pop("format", FORMAT)
    if type(version) is not int or version < 1:
        raise ConfigError(f"format must be {FORMAT}, not {version!r}")
    if version > FORMAT:
        raise ConfigError(
            f"This pipeline has format {version}, which needs a newer ECG Workstation"
        )
    for stage, table in tables.items():
        _known(stage)
        if not isinstance(table, dict):
            raise ConfigError(f'{stage} must be a table: [{stage}], and below it use = "NAME"')
    return tables


def _known(stage: str) -> str:
    if stage not in STAGES:
        raise ConfigError(f"There is no stage {stage!r}: choose from {', '.join(STAGES)}")
    return stage


def _swapped(stage: str, table: dict[str, Any], name: str) -> dict[str, Any]:
    if STAGES[stage].side_by_side:
        return table | {"off": switched_off(stage, name)}
    return table if table["use"] == name else {"use": name}


def _chosen(stage: str, table: Mapping[str, Any], folder: Path) -> Any:
    given = dict(table)
    if not STAGES[stage].side_by_side:
        return _method(stage, str(given.pop("use")), given, folder)
    off, installed = given.pop("off", []), registry().methods(stage)
    if not isinstance(off, list) or not all(isinstance(one, dict) for one in given.values()):
        form = f'off = ["NAME"], and a table [{stage}.NAME] for the parameters of each'
        raise ConfigError(f"Every {stage} method runs, so [{stage}] takes only {form}")
    for name in (name for name in given if name not in off):
        registry().method(stage, name)
    members = (_method(stage, n, given.get(n, {}), folder) for n in installed if n not in off)
    return MethodSet(tuple(members), tuple(name for name in installed if name in off))


def _method(stage: str, name: str, given: Mapping[str, object], folder: Path) -> Any:
    slot = f"{stage}.{name}" if STAGES[stage].side_by_side else stage
    method = registry().method(stage, name)
    parameters = parameters_of(method)
    values = {}
    for key, value in given.items():
        if key not in parameters:
            valid = f"choose from {', '.join(parameters)}" if parameters else "it takes none"
            raise ConfigError(f"{stage}={name} has no parameter {key!r}: {valid}")
        try:
            values[key] = parameters[key].checked(value)
        except ConfigError as error:
            raise ConfigError(f"{slot}.{error}") from error
        if parameters[key].is_file and value:
            values[key] = str((folder / Path(str(value)).expanduser()).absolute())
    try:
        return method(**values)
    except Exception as error:
        raise ConfigError(f"{stage}={name} refuses these values: {reason_for(error)}") from error
