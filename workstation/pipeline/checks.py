"""The rules that a method's answer must keep. A broken one raises, in its author's terms."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from workstation.errors import PluginError
from workstation.model.arrays import Floats, Ints
from workstation.model.beats import Beats
from workstation.model.ecg import Ecg
from workstation.model.episodes import AxisShift, Episode
from workstation.model.explanation import Curve, Panel
from workstation.model.findings import URGENCIES, Finding, Kind
from workstation.model.measurements import Measurement
from workstation.model.rhythm import Rhythm
from workstation.pipeline.rhythm import completed

# No wave lies farther from its beat. A larger figure is in samples, or from the piece's start.
_FARTHEST_WAVE_S = 2.0


def require(condition: object, rule: str) -> None:
    if not condition:
        raise PluginError(rule)


def typed(answer: Any, kind: type) -> Any:
    if not isinstance(answer, kind):
        raise PluginError(f"it must return {kind.__name__}, not {answer!r:.40}")
    return answer


def shaped(array: Any, shape: tuple[int, ...], what: str) -> Any:
    require(array.shape == shape, f"{what} must have the shape {shape}, not {array.shape}")
    return array


def whole_numbers(answer: object, what: str) -> Ints:
    array = np.asarray(answer)
    valid = array.ndim == 1 and (array.dtype.kind in "iu" or not array.size)
    require(valid, f"{what} must be a list of whole numbers")
    return array.astype(np.int64)


def checked_signal(answer: object, ecg: Ecg) -> Floats:
    mv = shaped(np.asarray(answer, np.float32), ecg.mv.shape, "the signal")
    require(mv is ecg.mv or np.isfinite(mv).all(), "the signal must be finite")
    return mv


def checked_offsets(answer: object, ecg: Ecg, beats: Beats, what: str) -> Floats:
    offset_s = np.array(answer, np.float32)
    if offset_s.shape == (len(beats),):
        offset_s = np.tile(offset_s, (ecg.lead_count, 1))
    shaped(offset_s, (ecg.lead_count, len(beats)), what)
    require(not (abs(offset_s) > _FARTHEST_WAVE_S).any(), f"{what} must be seconds from the beat")
    return offset_s


def checked_panel(found: Any) -> Panel:
    curves = []
    for curve in typed(found, Panel).curves:
        x, y = (np.asarray(values, np.float64) for values in (typed(curve, Curve).x, curve.y))
        require(
            x.ndim == 1 and x.shape == y.shape, f"the curve {curve.name!r} needs a y for each x"
        )
        require(curve.style in ("line", "dashed", "points"), f"there is no style {curve.style!r}")
        curves.append(Curve(str(curve.name), x, y, curve.style))
    return Panel(str(found.title), tuple(curves), str(found.y_label), found.x_label)


def checked_episode(found: Any, leads: range, duration_s: float) -> Episode:
    require(typed(found, Episode).lead in leads, f"an episode is in lead {found.lead}")
    in_order = found.start_s <= found.peak_s <= found.end_s and found.start_s < found.end_s
    require(in_order, "an episode must start, peak and end in that order")
    require(found.end_s > 0 and found.start_s < duration_s, "an episode is off the recording")
    require(math.isfinite(found.peak_uv), "an episode's peak_uv must be finite")
    start_s, peak_s, end_s = np.clip([found.start_s, found.peak_s, found.end_s], 0, duration_s)
    return Episode(
        lead=int(found.lead),
        start_s=float(start_s),
        peak_s=float(peak_s),
        end_s=float(end_s),
        peak_uv=float(found.peak_uv),
        confidence=float(found.confidence),
        rate_related=bool(found.rate_related),
    )


def checked_shift(found: Any, leads: range) -> AxisShift:
    require(typed(found, AxisShift).lead in leads, f"an axis shift is in lead {found.lead}")
    require(math.isfinite(found.time_s), "an axis shift's time_s must be finite")
    time_s, step_uv = float(found.time_s), float(found.step_uv)
    return replace(found, lead=int(found.lead), time_s=time_s, step_uv=step_uv)


def checked_finding(found: Any, kinds: Sequence[Kind], rhythm: Rhythm) -> Finding:
    name, lead_count = typed(found, Finding).kind, len(rhythm.lead_names)
    if (kind := next((kind for kind in kinds if kind.name == name), None)) is None:
        raise PluginError(f"the kind {name!r} is not among its `kinds`")
    start_s, end_s = max(float(found.start_s), 0.0), min(float(found.end_s), rhythm.duration_s)
    require(found.start_s < found.end_s, "a finding must end after it starts")
    require(start_s < end_s, "a finding is off the recording")
    require(found.urgency in URGENCIES, f"an urgency must be one of {', '.join(URGENCIES)}")
    require(set(found.leads) <= set(range(lead_count)), f"a finding is in leads {found.leads}")
    plain = Finding(
        kind=name,
        start_s=start_s,
        end_s=end_s,
        peak_s=float(np.clip(found.peak_s, start_s, end_s)),
        leads=tuple(map(int, found.leads)),
        urgency=found.urgency,
        doubt=str(found.doubt),
        confidence=float(found.confidence),
        severity=float(found.severity),
        text=str(found.text),
        values={str(key): float(value) for key, value in found.values.items()},
    )
    return completed(plain, kind, rhythm.time_s, lead_count)


def checked_measurement(found: Any) -> Measurement:
    name = str(typed(found, Measurement).name)
    require(re.fullmatch(r"[a-z][a-z0-9_]*", name), f"{name!r} is not a name like sdnn_ms")
    course_s, course = (np.asarray(one, np.float64) for one in (found.course_s, found.course))
    require(
        course.ndim == 1 and course.shape == course_s.shape, f"{name} needs a time for each value"
    )
    is_known = found.value is not None and math.isfinite(found.value)
    return replace(
        found,
        value=float(found.value) if is_known else None,
        at_s=None if found.at_s is None or math.isnan(found.at_s) else float(found.at_s),
        course_s=course_s,
        course=course,
    )
