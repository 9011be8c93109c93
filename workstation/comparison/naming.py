"""What sets pipelines apart, and the short names that follow from it."""

from collections.abc import Sequence
from contextlib import suppress

from workstation import wording
from workstation.errors import ConfigError
from workstation.model.parameters import Parameter, Value, parameters_of
from workstation.pipeline.config import Pipeline, presets
from workstation.pipeline.method_set import ALL, NONE, WITHOUT, MethodSet
from workstation.pipeline.stages import STAGES, stage_of

LETTERS = "ABCD"


def check_sides(pipelines: Sequence[Pipeline]) -> None:
    if not 2 <= len(pipelines) <= len(LETTERS):
        raise ConfigError(f"A comparison takes 2 to {len(LETTERS)} pipelines, not {len(pipelines)}")
    if any(pipeline in pipelines[:n] for n, pipeline in enumerate(pipelines)):
        raise ConfigError("Two of the pipelines to compare are the same")


def differing_stages(pipelines: Sequence[Pipeline]) -> list[str]:
    first, *others = (pipeline.methods for pipeline in pipelines)
    return [stage for stage in STAGES if any(other[stage] != first[stage] for other in others)]


def side_names(pipelines: Sequence[Pipeline]) -> list[str]:
    """As in "waf" or "waf, step 0.3". Where several stages differ, a preset goes by its name."""
    stages, usual = differing_stages(pipelines), Pipeline.load().methods

    def name(pipeline: Pipeline) -> str:
        unusual = [stage for stage in stages if pipeline.methods[stage] != usual[stage]]
        return ", ".join(_choice(stage, pipeline, pipelines) for stage in unusual or stages)

    return [(len(stages) > 1 and preset_name(one)) or name(one) for one in pipelines]


def preset_name(pipeline: Pipeline) -> str | None:
    for name in presets():
        with suppress(ConfigError):
            if Pipeline.load(name) == pipeline:
                return name
    return None


def _choice(stage: str, pipeline: Pipeline, pipelines: Sequence[Pipeline]) -> str:
    method = pipeline.methods[stage]
    settings = [
        f"{own.name} " * isinstance(method, MethodSet) + _setting(parameter, getattr(own, name))
        for slot, own in pipeline.slots.items()
        if stage_of(slot) is STAGES[stage]
        for name, parameter in parameters_of(own).items()
        if any(
            type(other := one.slots.get(slot)) is type(own)
            and getattr(other, name) != getattr(own, name)
            for one in pipelines
        )
    ]
    is_implied = bool(settings) and isinstance(method, MethodSet) and not method.off
    return ", ".join([*[_method(stage, method.name)] * (not is_implied), *settings])


def _method(stage: str, name: str) -> str:
    if name == NONE:
        return f"no {stage}"
    if not STAGES[stage].side_by_side:
        return name
    if name == ALL:
        return f"all {stage} methods"
    how = "without" if name.startswith(WITHOUT) else "only"
    return f"{how} {wording.listed([word.removeprefix(WITHOUT) for word in name.split('+')])}"


def _setting(parameter: Parameter, value: Value) -> str:
    # A path is long, and may name a patient in a report that must not.
    if parameter.is_file:
        return f"{'own' if value else 'no'} {parameter.name.replace('_', ' ')}"
    return wording.setting(parameter.name, value)
