"""The contract of a stage method: valid answers, no side effects, and the same answer in pieces."""

import math
from copy import deepcopy
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workstation.contract.cases import Case, awkward_cases, checking, long_case
from workstation.model.arrays import Ints
from workstation.model.beats import Beats
from workstation.model.ecg import Ecg
from workstation.model.explanation import Focus
from workstation.model.findings import Finding
from workstation.model.rhythm import Rhythm
from workstation.model.spans import GAP, Spans
from workstation.model.trend import BeatStack, Trend
from workstation.pipeline import beat_stack
from workstation.pipeline.calls import Calls
from workstation.pipeline.config import Pipeline
from workstation.pipeline.stages import STAGES
from workstation.pipeline.trend import trend_of

Answer = dict[str, NDArray[Any]]
"""Arrays whose last axis runs over the samples or the beats."""

_CUTS_S = (70.0, 130.0)
# Half a microvolt, and a tenth of a sample at the highest rate.
_TOLERANCES = {"_mv": 5e-4, "_uv": 0.5, "_s": 5e-5}
_BY_SAMPLE = ("quality", "qrs", "baseline", "denoise")


def check_stage(stage: str, method: Any) -> None:
    calls = Calls(Pipeline.load().with_method(stage, method))
    if STAGES[stage].side_by_side:
        stage = f"{stage}.{method.name}"
    for name, case in awkward_cases().items():
        with checking(name):
            given = deepcopy(case)
            first = _answer(calls, stage, case := deepcopy(case))
            _require_same(_tables(case), _tables(given), "it changed its input")
            _require_same(_answer(calls, stage, case), first, "a second call answered otherwise")
            _explain(calls, stage, case)
    with checking("a recording cut into pieces"):
        whole = _answer(calls, stage, long_case())
        whole.pop("findings", None)
        if stage != "episodes":
            fault = f"the cuts show: is a margin_s of {calls.margin_s(stage):g} enough?"
            _require_same(_in_pieces(calls, stage, long_case()), whole, fault)


def _answer(calls: Calls, stage: str, case: Case) -> Answer:
    ecg, beats = case.ecg, case.beats
    if stage.startswith("rhythm."):
        findings = calls.find_rhythm(stage, rhythm := _rhythm(calls, stage, case))
        return {"scan": rhythm.scan.T, "findings": np.array(repr(findings))}
    match stage:
        case "quality":
            return {"marked": np.any([~ecg.usable, *calls.assess(ecg).values()], axis=0)}
        case "qrs":
            return {"is_beat": np.isin(np.arange(ecg.sample_count), calls.detect(ecg))}
        case "labels":
            features = calls.describe(ecg, _unlabelled(beats))
            calls.label(_unlabelled(beats), features.copy())
            return {"features": features.T}
        case "baseline":
            return {"signal_mv": calls.level(ecg, beats)}
        case "denoise":
            return {"signal_mv": calls.clean(ecg)}
        case "waves":
            return calls.delineate(ecg, beats).arrays()
        case "st":
            return calls.measure(ecg, beats, case.waves).arrays()
        case "shape":
            return calls.classify(ecg, beats, case.waves, case.st).arrays()
    found = calls.find(_trend(case), ecg.sample_count / ecg.fs_hz)
    return {"reference_uv": found.reference_uv, "episodes": np.array(repr(found.episodes))}


def _explain(calls: Calls, stage: str, case: Case) -> None:
    ecg, beats = case.ecg, case.beats
    focus = Focus(float(ecg.time_s(ecg.sample_count // 2)), ecg.lead_count - 1)
    if stage == "labels":
        if len(beats):
            calls.explain(stage, _unlabelled(beats), calls.describe(ecg, _unlabelled(beats)), 0)
    elif stage.startswith("rhythm."):
        calls.explain(stage, rhythm := _rhythm(calls, stage, case), focus)
        for kind in calls.pipeline.slots[stage].kinds:
            drawn = Finding(kind=kind.name, start_s=0.0, end_s=rhythm.duration_s / 2)
            calls.describe_span(stage, rhythm, drawn)
    elif stage == "episodes":
        calls.explain(stage, _trend(case), focus)
    else:
        count = {"baseline": 2, "waves": 2, "st": 3, "shape": 4}.get(stage, 1)
        calls.explain(stage, *(ecg, beats, case.waves, case.st)[:count], focus)


def _in_pieces(calls: Calls, stage: str, case: Case) -> Answer:
    count, margin = case.ecg.sample_count, math.ceil(calls.margin_s(stage) * case.ecg.fs_hz)
    parts = []
    for start, stop in pairwise([0, *map(case.ecg.samples, _CUTS_S), count]):
        piece = case.part(max(start - margin, 0), min(stop + margin, count))
        sample = np.arange(piece.ecg.sample_count) if stage in _BY_SAMPLE else piece.beats.sample
        if stage.startswith("rhythm."):
            sample = _scan_samples(calls, stage, case) - piece.ecg.start
            sample = sample[(sample >= start - piece.ecg.start) & (sample < stop - piece.ecg.start)]
            parts.append({"scan": calls.scan(stage, piece.ecg, piece.beats, sample).T})
            continue
        kept = (sample + piece.ecg.start >= start) & (sample + piece.ecg.start < stop)
        parts.append({name: a[..., kept] for name, a in _answer(calls, stage, piece).items()})
    return {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}


def _require_same(one: Answer, other: Answer, fault: str) -> None:
    for name, array in one.items():
        if array.dtype.kind == "f":
            tolerance = next((t for unit, t in _TOLERANCES.items() if name.endswith(unit)), 1e-4)
            same = np.allclose(array, other[name], rtol=1e-3, atol=tolerance, equal_nan=True)
        else:
            same = np.array_equal(array, other[name])
        if not same:
            raise AssertionError(f"{fault} ({name} differs)")


def _tables(case: Case) -> Answer:
    return {"mv": case.ecg.mv} | case.beats.arrays() | case.waves.arrays() | case.st.arrays()


def _unlabelled(beats: Beats) -> Beats:
    return replace(beats, label=np.full(len(beats), "Q"), group=np.full(len(beats), -1))


def _scan_samples(calls: Calls, slot: str, case: Case) -> Ints:
    step = calls.pipeline.slots[slot].step_s * case.ecg.fs_hz
    return np.arange(step / 2, case.ecg.sample_count, step).astype(np.int64)


def _rhythm(calls: Calls, slot: str, case: Case) -> Rhythm:
    """The case stands for a whole recording."""
    ecg, sample = replace(case.ecg, start=0), _scan_samples(calls, slot, case)

    def between(start_s: float, end_s: float) -> Ecg:
        bounds = np.clip(np.rint(np.array([start_s, end_s]) * ecg.fs_hz), 0, ecg.sample_count)
        return case.part(*bounds.astype(int).tolist()).ecg

    return Rhythm(
        beats=case.beats,
        fs_hz=ecg.fs_hz,
        duration_s=ecg.sample_count / ecg.fs_hz,
        lead_names=ecg.lead_names,
        unreadable=Spans.from_mask(~ecg.usable, 0, GAP),
        ecg=between,
        scan=calls.scan(slot, ecg, case.beats, sample),
        scan_s=sample / ecg.fs_hz,
    )


def _trend(case: Case) -> Trend:
    ecg, beats = case.ecg, case.beats
    step = ecg.samples(BeatStack.STEP_S)
    edges = np.append(np.arange(0, ecg.sample_count, step), ecg.sample_count)
    readable = ecg.usable[:, beats.sample]
    stack = beat_stack.stacked(ecg, beats, case.waves.iso_s, readable & beats.trusted, edges)
    level_uv = np.where(readable, case.st.level_uv, np.nan).astype(np.float32)
    return trend_of(ecg, beats, level_uv, stack, None)
