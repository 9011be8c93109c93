"""The cache key of each stage, which covers its method and everything upstream of it."""

import hashlib
from collections.abc import Sequence
from dataclasses import astuple
from pathlib import Path

from workstation.cache.store import key_of
from workstation.errors import ConfigError, reason_for
from workstation.hookspecs import StageMethod
from workstation.model.parameters import parameters_of
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.pipeline.stages import STAGES, stage_of


def keys_of(
    recording: Recording,
    pipeline: Pipeline,
    stage_starts_s: tuple[float, ...],
    given_back: Sequence[tuple[int, int, int]],
) -> dict[str, str]:
    """By slot. "stack" is that of the median beats, and "all" stands for the whole analysis."""
    leads = [astuple(lead) for lead in recording.leads]
    keys = {"": key_of(recording.fingerprint, leads, stage_starts_s)}
    rows = {slot: stage_of(slot) for slot in pipeline.slots}
    for stage, row in STAGES.items():
        for slot in (slot for slot in rows if rows[slot] is row):
            identity = _identity(slot, pipeline.slots[slot])
            keys[slot] = key_of(
                keys[row.after], slot, identity, given_back if stage == "qrs" else []
            )
        if row.side_by_side:
            # Only the methods that change the beats matter to the stages that follow.
            keys[stage] = key_of(keys[row.after], [*map(keys.get, pipeline.underlying_slots)])
    return keys | {"stack": key_of(keys["waves"], "stack"), "all": key_of(keys)}


def _identity(stage: str, method: StageMethod) -> list[object]:
    """A file counts by its content, so a key means the same on every machine."""
    values = {}
    for name, parameter in parameters_of(method).items():
        value = values[name] = getattr(method, name)
        if parameter.is_file and value:
            try:
                values[name] = hashlib.sha256(Path(value).read_bytes()).hexdigest()
            except OSError as error:
                reason = reason_for(error)
                raise ConfigError(f"{stage}.{name}: cannot read {value}: {reason}") from error
    return [method.name, method.version, values]
