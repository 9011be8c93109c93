"""The totals, the findings, and how they were reached."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime, time
from functools import cache
from importlib import metadata
from pathlib import Path

import msgspec
import numpy as np

from workstation import Analysis, Exporter

FORMAT = 1
"""Rises when a key is removed or changes its meaning. New keys may come at any time."""
_ALWAYS_GIVEN = ("af_burden_percent", "sdnn_ms", "rmssd_ms", "qtc_ms")


class SummaryJson(Exporter):
    """The totals, warnings, findings and notes, and the pipeline with every version and parameter.

    The patient's name and identifier are left out.
    """

    name = "json"
    suffix = ".json"

    def write(self, analysis: Analysis, path: Path) -> None:
        recording, write_up = analysis.recording, analysis.write_up
        totals, measurements = _totals(analysis), analysis.measurements
        document = {
            "format": FORMAT,
            "software": {"name": "ecg-workstation", "version": _version()},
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
            "totals": totals,
            "cautions": {one.name: one.caution for one in measurements if one.caution},
            "courses": {
                one.name: {"time_s": one.course_s, "values": one.course}
                for one in measurements
                if len(one.course)
            },
            "findings": [_fields(finding, but="episodes") for finding in analysis.findings],
            "episodes": analysis.episodes,
            "set_aside": analysis.set_aside,
            "axis_shifts": analysis.shifts,
            "events": analysis.events,
            "notes": write_up.notes,
            "exercise": write_up.exercise,
            "conclusion": write_up.conclusion,
            "signature": write_up.signature,
            "earlier_signatures": write_up.earlier_signatures,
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
        text = json.dumps(_plain(document), ensure_ascii=False, allow_nan=False)
        # json's own indenting takes many times as long.
        path.write_bytes(msgspec.json.format(text.encode(errors="replace"), indent=2) + b"\n")


@cache
def _version() -> str:
    return metadata.version("ecg-workstation")


def _totals(analysis: Analysis) -> dict[str, object]:
    totals = _fields(analysis.summary)
    totals["corrected_beat_count"] = np.count_nonzero(analysis.corrected)
    measured = dict.fromkeys(_ALWAYS_GIVEN) | {one.name: one.value for one in analysis.measurements}
    # A plugin's figure never takes the place of one of the workstation's own.
    return totals | {name: value for name, value in measured.items() if name not in totals}


def _fields(record: object, *, but: str = "") -> dict[str, object]:
    assert is_dataclass(record)
    return {one.name: getattr(record, one.name) for one in fields(record) if one.name != but}


def _plain(value: object) -> object:
    """In JSON's own types, with null for what was not measured."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, (float, np.floating)):
        return round(float(value), 9) if math.isfinite(value) else None
    if isinstance(value, (tuple, list, np.ndarray)):
        return [_plain(item) for item in value]
    if isinstance(value, (dict, Mapping)):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, (datetime, time)):
        return value.isoformat()
    return _plain(_fields(value)) if is_dataclass(value) else value
