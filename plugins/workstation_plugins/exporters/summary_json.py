"""The totals, the findings, and how they were reached."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime, time
from importlib import metadata
from pathlib import Path

import numpy as np

from workstation import Analysis, Exporter

FORMAT = 1
"""Rises when a key is removed or changes its meaning. New keys may come at any time."""


class SummaryJson(Exporter):
    """The totals, warnings, episodes and notes, and the pipeline with every version and parameter.

    The patient's name and identifier are left out.
    """

    name = "json"
    suffix = ".json"

    def write(self, analysis: Analysis, path: Path) -> None:
        recording, write_up = analysis.recording, analysis.write_up
        totals = _fields(analysis.summary)
        document = {
            "format": FORMAT,
            "software": {"name": "ecg-workstation", "version": metadata.version("ecg-workstation")},
            "recording": {
                "name": recording.name,
                "fingerprint": recording.fingerprint,
                "started": recording.started,
                "fs_hz": recording.fs_hz,
                "sample_count": recording.sample_count,
                "leads": recording.leads,
            },
            "patient": {
                "age_years": write_up.patient.age_years,
                "sex": write_up.patient.sex or None,
            },
            "warnings": totals.pop("warnings"),
            "totals": totals | {"corrected_beat_count": np.count_nonzero(analysis.corrected)},
            "episodes": analysis.episodes,
            "set_aside": analysis.set_aside,
            "axis_shifts": analysis.shifts,
            "events": analysis.events,
            "notes": write_up.notes,
            "exercise": write_up.exercise,
            "conclusion": write_up.conclusion,
            "signature": write_up.signature,
            "pipeline": {
                run.stage: {
                    "name": run.name,
                    "version": run.version,
                    "parameters": run.parameters,
                    "citation": run.citation,
                }
                for run in analysis.methods
            },
        }
        text = json.dumps(_plain(document), indent=2, ensure_ascii=False, allow_nan=False)
        path.write_bytes(f"{text}\n".encode(errors="replace"))


def _fields(record: object) -> dict[str, object]:
    assert is_dataclass(record)
    return {field.name: getattr(record, field.name) for field in fields(record)}


def _plain(value: object) -> object:
    """In JSON's own types, with null for what was not measured."""
    match value:
        case float() | np.floating():
            return round(float(value), 9) if math.isfinite(value) else None
        case np.generic():
            return value.item()
        case datetime() | time():
            return value.isoformat()
        case Mapping():
            return {key: _plain(item) for key, item in value.items()}
        case tuple() | list():
            return [_plain(item) for item in value]
    return _plain(_fields(value)) if is_dataclass(value) else value
