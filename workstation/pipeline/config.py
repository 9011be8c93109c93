"""A pipeline: one method for each stage, with its parameters, and its TOML file."""

import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Self

import tomli_w

from workstation import hookspecs
from workstation.errors import ConfigError, reason_for
from workstation.files import read_typed
from workstation.model.parameters import parameters_of
from workstation.pipeline.stages import STAGES
from workstation.registry import registry
from workstation.shipped import resource

FORMAT = 1
DEFAULT_PRESET = "holter"

_Tables = dict[str, dict[str, Any]]


@dataclass(frozen=True, kw_only=True)
class Pipeline:
    quality: hookspecs.QualityMethod
    qrs: hookspecs.QrsMethod
    labels: hookspecs.LabelsMethod
    baseline: hookspecs.BaselineMethod
    denoise: hookspecs.DenoiseMethod
    waves: hookspecs.WavesMethod
    st: hookspecs.StMethod
    episodes: hookspecs.EpisodesMethod
    shape: hookspecs.ShapeMethod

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
        return {stage: table["use"] for stage, table in tables.items()}

    def to_toml(self) -> str:
        """Every parameter is written out, so that a later change of defaults changes nothing."""
        tables = {stage: {"use": m.name, **asdict(m)} for stage, m in self.methods.items()}
        return tomli_w.dumps({"format": FORMAT, **tables})

    @property
    def methods(self) -> dict[str, Any]:
        """By stage, in the order they run."""
        return {stage: getattr(self, stage) for stage in STAGES}

    def using(self, stage: str, name: str) -> Self:
        """Another method at its defaults. Naming the present one keeps its parameters."""
        if self.methods[_known(stage)].name == name:
            return self
        return replace(self, **{stage: _method(stage, name, {}, Path())})

    def setting(self, name: str, value: object) -> Self:
        """One parameter, named `STAGE.PARAMETER`, changed."""
        return self.with_settings({name: value})

    def with_settings(self, settings: Mapping[str, object]) -> Self:
        """Several at once, since a method may refuse one without the other."""
        values: _Tables = {}
        for name, value in settings.items():
            stage, dot, parameter = name.partition(".")
            if not dot:
                raise ConfigError(f"A parameter is named STAGE.PARAMETER, not {name!r}")
            values.setdefault(stage, asdict(self.methods[_known(stage)]))[parameter] = value
        changed = {s: _method(s, self.methods[s].name, v, Path()) for s, v in values.items()}
        return replace(self, **changed)

    @classmethod
    def _built(cls, tables: _Tables, use: Mapping[str, str], folder: Path) -> Self:
        chosen = {s: {"use": name} | tables.get(s, {}) for s, name in cls.default_names().items()}
        for stage, name in use.items():
            if chosen[_known(stage)]["use"] != name:
                chosen[stage] = {"use": name}
        return cls(**{s: _method(s, str(t.pop("use")), t, folder) for s, t in chosen.items()})


def presets() -> dict[str, Path]:
    """By name, the default first."""
    paths = sorted(resource("presets").glob("*.toml"), key=lambda p: (p.stem != DEFAULT_PRESET, p))
    return {path.stem: path for path in paths}


def _tables(text: str) -> _Tables:
    try:
        tables = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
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


def _method(stage: str, name: str, given: Mapping[str, object], folder: Path) -> Any:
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
            raise ConfigError(f"{stage}.{error}") from error
        if parameters[key].is_file and value:
            values[key] = str((folder / Path(str(value)).expanduser()).absolute())
    try:
        return method(**values)
    except Exception as error:
        raise ConfigError(f"{stage}={name} refuses these values: {reason_for(error)}") from error
