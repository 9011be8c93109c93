"""`api.txt` lists what programs and plugins may rely on. Lines are added, and never changed."""

import dataclasses
import inspect
import json
from functools import cached_property
from pathlib import Path

import click

import workstation
from workstation import cli
from workstation.export import export
from workstation.hookspecs import Hooks
from workstation.model.beats import Shapes
from workstation.model.events import Event
from workstation.model.parameters import parameters_of
from workstation.model.recording import Lead, Recording, Signal
from workstation.model.spans import Spans
from workstation.model.summary import Summary
from workstation.model.trend import BeatStack
from workstation.pipeline.config import presets
from workstation.registry import KINDS, registry

PROMISED = set((Path(__file__).parent / "api.txt").read_text("utf-8").splitlines())
REACHED = (Recording, Lead, Signal, Spans, Shapes, BeatStack, Summary, Event)
"""Not importable from `workstation`, but handed out by what is."""


def arguments(name, function):
    for place, given in enumerate(inspect.signature(function).parameters.values()):
        if given.name not in ("self", "cls"):
            way = "keyword" if given.kind is given.KEYWORD_ONLY else place
            need = "required" if given.default is given.empty else "optional"
            yield f"{name}({given.name}: {way}, {need})"


def members(kind):
    if dataclasses.is_dataclass(kind):
        yield from (f"{kind.__name__}.{field.name}" for field in dataclasses.fields(kind))
        yield from arguments(kind.__name__, kind)
    for name, member in inspect.getmembers(kind):
        if not name.startswith("_") and not hasattr(Exception, name):
            yield f"{kind.__name__}.{name}"
            if inspect.isroutine(member) and not isinstance(member, cached_property):
                yield from arguments(f"{kind.__name__}.{name}", member)


def surface():
    for name in workstation.__all__:
        yield f"workstation.{name}"
        if inspect.isfunction(item := getattr(workstation, name)):
            yield from arguments(name, item)
        elif inspect.isclass(item) and item.__module__.startswith("workstation"):
            yield from members(item)
    for kind in REACHED:
        yield from members(kind)
    yield from (f"hook {name}" for name in vars(Hooks) if name.startswith("ecg_"))
    yield from (f"preset {name}" for name in presets())
    for kind in KINDS:
        for name, method in registry().methods(kind).items():
            yield f"method {kind}={name}"
            yield from (f"method {kind}={name} {parameter}" for parameter in parameters_of(method))
    context = click.Context(cli._group)
    for name in cli._group.list_commands(context):
        for option in cli._group.get_command(context, name).params:
            yield from (f"command {name} {flag}" for flag in option.opts)


def test_everything_promised_is_still_there():
    assert PROMISED - {line for line in PROMISED if line.startswith("column ")} <= set(surface())


def test_nothing_becomes_public_by_accident():
    names = ("workstation.", "hook ", "preset ", "method ", "command ")
    assert {line for line in surface() if line.startswith(names)} <= PROMISED


def test_no_new_argument_is_required():
    callables = {line.partition("(")[0] for line in PROMISED if "(" in line}
    required = {line for line in surface() if line.endswith("required)")}
    assert {line for line in required if line.partition("(")[0] in callables} <= PROMISED


def columns(path, folder):
    analysis = workstation.analyze(path)
    for name in ("csv", "episodes-csv"):
        export(analysis, name, folder / name)
        heading = (folder / name).read_text("utf-8-sig").splitlines()[0]
        yield from (f"column {name} {column}" for column in heading.split(","))
    export(analysis, "json", folder / "json")
    yield from (f"column json {key}" for key in json.loads((folder / "json").read_bytes()))


def test_every_promised_column_is_written(ten_minutes, tmp_path):
    promised = {line for line in PROMISED if line.startswith("column ")}
    assert promised
    assert promised <= set(columns(ten_minutes.path, tmp_path))
