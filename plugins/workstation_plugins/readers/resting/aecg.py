"""HL7's annotated ECG."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, time
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from workstation import InputError, Patient, Reader, Source
from workstation_plugins.readers.binary import reporting_damage
from workstation_plugins.readers.resting.details import day_of, moment_of, patient_of
from workstation_plugins.readers.resting.documents import (
    attribute_at,
    number,
    read_document,
    root_name,
    text_at,
)
from workstation_plugins.readers.resting.traces import Trace, from_first_sample, mv_per, source_of

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_SECONDS = {"": 1.0, "s": 1.0, "ms": 1e-3, "us": 1e-6}


class AecgReader(Reader):
    """HL7 annotated ECG (aECG), the XML of drug trials and of many resting ECG machines."""

    name = "aecg"

    def recognises(self, path: Path) -> bool:
        return root_name(path) == "AnnotatedECG"

    def open(self, path: Path, fs_hz: float | None) -> Source:
        root = read_document(path)
        # Median beats are series too, but lie deeper or carry their own code.
        sets = [
            _sequence_set(root, series, each)
            for series in root.iterfind("component/series")
            if attribute_at(series, "code", "code") != "REPRESENTATIVE_BEAT"
            for each in series.iterfind("component/sequenceSet")
        ]
        dated = [began for began, _ in sets if isinstance(began, datetime)]
        started = min(dated) if dated else next((began for began, _ in sets), None)
        groups = []
        for began, traces in sets:
            delay_s = (began - min(dated)).total_seconds() if isinstance(began, datetime) else 0
            groups.append([replace(trace, start_s=trace.start_s + delay_s) for trace in traces])
        groups, started = from_first_sample(groups, started)
        return source_of(path, groups, started=started, patient=_patient(root, started))


def _sequence_set(
    root: Element, series: Element, sequence_set: Element
) -> tuple[datetime | time | None, list[Trace]]:
    """Leads that were recorded together, and the moment from which their times count."""
    sequences = [
        (attribute_at(each, "code", "code"), each)
        for each in sequence_set.iterfind("component/sequence")
    ]
    kind, clock = next((each for each in sequences if each[0].startswith("TIME_")), ("", None))
    if clock is None or (step_s := _seconds(clock, "value/increment")) <= 0:
        raise InputError("the aECG does not give the time between its samples")
    is_absolute = kind == "TIME_ABSOLUTE"
    stamps = [
        attribute_at(clock, "value/head", "value") if is_absolute else "",
        attribute_at(series, "effectiveTime/low", "value"),
        attribute_at(root, "effectiveTime/low", "value"),
        attribute_at(root, "effectiveTime/center", "value"),
    ]
    start_s = 0.0 if is_absolute else _seconds(clock, "value/head")
    traces = [
        _trace(code, sequence, round(1 / step_s, 3), start_s)
        for code, sequence in sequences
        if sequence is not clock
    ]
    return next(filter(None, map(moment_of, stamps)), None), traces


def _seconds(element: Element, path: str) -> float:
    unit = attribute_at(element, path, "unit")
    if unit not in _SECONDS:
        raise InputError(f"it gives {unit[:20]!r} as a unit of time")
    return number(attribute_at(element, path, "value"), "time of a sample", 0) * _SECONDS[unit]


def _trace(code: str, sequence: Element, fs_hz: float, start_s: float) -> Trace:
    unit, origin_unit = (attribute_at(sequence, f"value/{n}", "unit") for n in ("scale", "origin"))
    origin = number(attribute_at(sequence, "value/origin", "value"), "origin", 0)
    if (mv := mv_per(unit)) and (origin_mv := mv_per(origin_unit)):
        origin *= origin_mv / mv
    with reporting_damage("aECG"):
        counts = np.array(text_at(sequence, "value/digits").split(), np.int32)
    return Trace(
        name=code.removeprefix("MDC_ECG_LEAD_"),
        counts=counts,
        fs_hz=fs_hz,
        unit=unit,
        per_count=number(attribute_at(sequence, "value/scale", "value"), "scale", 0),
        origin=origin,
        start_s=start_s,
    )


def _patient(root: Element, started: datetime | time | None) -> Patient:
    person = ".//trialSubject/subjectDemographicPerson"
    name = root.find(f"{person}/name")
    return patient_of(
        names=() if name is None else name.itertext(),
        identifier=attribute_at(root, ".//trialSubject/id", "extension"),
        sex=attribute_at(root, f"{person}/administrativeGenderCode", "code"),
        born=day_of(attribute_at(root, f"{person}/birthTime", "value")),
        started=started,
    )
