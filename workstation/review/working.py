"""Asking a stage's method how it came to its result at one moment: the answer to "Why?"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.beats import SAME_BEAT_S
from workstation.model.explanation import Curve, Explanation, Focus, Panel
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.pipeline.stages import stage_of
from workstation.progress import Progress, unreported
from workstation.review.analysis import analyse, runner_for
from workstation.review.corrections import Correction
from workstation.review.decisions import decide
from workstation.review.given import REACH_S, Given

_TREND_REACH_S = 3 * 3600.0
_BEAT_REACH_S = 1.5
_SILENCE = Explanation("This method does not show its working here.", ())


@dataclass(frozen=True, kw_only=True, eq=False)
class Working:
    """A checked explanation, and where in time it belongs."""

    slot: str = ""
    """The method that was asked."""
    text: str
    panels: tuple[Panel, ...]
    focus: Focus
    """On the nearest beat, for a stage that works on beats."""
    span_s: tuple[float, float]
    """The time that is best shown first."""
    known_s: tuple[float, float]
    """The time that the curves are good for."""
    caution: str = ""
    """Why the analysis says something else here than the method does."""


def explain(
    recording: Recording,
    pipeline: Pipeline,
    corrections: Sequence[Correction],
    stage: str,
    focus: Focus,
    progress: Progress = unreported,
) -> Working:
    """`stage` may be a slot. Of several methods, the one whose finding is at the focus is asked.

    The method is given what it was given in the analysis, most of it from the cache.
    """
    analysis = analyse(recording, pipeline, corrections, progress)
    decisions = decide(corrections)
    runner = runner_for(recording, pipeline, decisions, progress)
    row, slot = stage_of(stage), _slot(pipeline, analysis, stage, focus)
    lack = "" if slot else "No method runs at this stage."
    if row.on_a_beat:
        times_s = (
            runner.labelled if stage == "labels" else analysis.beats
        ).sample / recording.fs_hz
        if (beat := _nearest(times_s, focus.time_s, _BEAT_REACH_S)) is None:
            lack = "No beat was found here."
        else:
            focus = replace(focus, time_s=float(times_s[beat]))
    if row.in_microvolts and not recording.leads[focus.lead].calibrated:
        lack = "ST is not measured in this lead, because its unit is unknown."

    span_s = _first_shown(analysis, stage, focus)
    reach_s = REACH_S if "ecg" in row.given or row.on_a_beat else _TREND_REACH_S
    reach_s = max(reach_s, span_s[1] - span_s[0])
    known_s = max(focus.time_s - reach_s, 0.0), min(focus.time_s + reach_s, recording.duration_s)
    answer = Explanation(lack, ())
    if not lack:
        given = Given(runner, analysis, decisions, slot, focus)
        arguments = [getattr(given, name) for name in row.given]
        progress(f"Asking {pipeline.slots[slot].name} why", 0.0)
        answer = runner.calls.explain(slot, *arguments) or _SILENCE
    panels = answer.panels
    if not any(len(curve.x) > 1 for panel in panels for curve in panel.curves):
        panels += _surroundings(analysis, stage, focus, known_s)
    return Working(
        slot=slot,
        text=answer.text,
        panels=tuple(cut_to(panel, known_s) for panel in panels),
        focus=focus,
        span_s=span_s,
        known_s=known_s,
        caution="" if lack else _caution(analysis, stage, focus),
    )


def cut_to(panel: Panel, span_s: tuple[float, float]) -> Panel:
    """A line keeps each stretch that passes through the span, even if both its ends lie outside."""

    def inside(curve: Curve) -> Curve:
        side = (curve.x > span_s[1]).astype(np.int8) - (curve.x < span_s[0])
        kept = side == 0
        if curve.style != "points":
            crosses = side[1:] != side[:-1]
            kept[1:] |= crosses
            kept[:-1] |= crosses
        return replace(curve, x=curve.x[kept], y=curve.y[kept])

    is_of_time = panel.x_label is None
    return replace(panel, curves=tuple(map(inside, panel.curves))) if is_of_time else panel


def _slot(pipeline: Pipeline, analysis: Analysis, stage: str, focus: Focus) -> str:
    slots = [slot for slot in pipeline.slots if stage in (slot, slot.partition(".")[0])]
    here = (f for f in analysis.findings if f.start_s - 1 <= focus.time_s <= f.end_s + 1)
    for finding in here:
        for slot in slots:
            if any(
                kind.name == finding.kind for kind in getattr(pipeline.slots[slot], "kinds", ())
            ):
                return slot
    return slots[0] if slots else ""


def _surroundings(
    analysis: Analysis, stage: str, focus: Focus, span_s: tuple[float, float]
) -> tuple[Panel, ...]:
    """What there is to see when a method draws nothing."""
    recording, trend = analysis.recording, analysis.trend
    time_s, lead = focus.time_s, focus.lead
    if stage == "episodes":
        level = Panel("ST level", (Curve("ST level", trend.time_s, trend.st_uv[lead]),), "µV")
        return (level,) if recording.leads[lead].calibrated else ()
    start, stop = map(recording.sample_at, np.clip(span_s, time_s - REACH_S, time_s + REACH_S))
    ecg = Curve(
        "ECG", np.arange(start, stop) / recording.fs_hz, recording.signal.read(start, stop)[lead]
    )
    return (Panel("ECG as recorded", (ecg,), "mV" * recording.leads[lead].calibrated),)


def _first_shown(analysis: Analysis, stage: str, focus: Focus) -> tuple[float, float]:
    middle_s, shown_s = focus.time_s, stage_of(stage).shown_s
    for episode in analysis.episodes if stage == "episodes" else ():
        if episode.lead == focus.lead and episode.start_s <= focus.time_s <= episode.end_s:
            middle_s = (episode.start_s + episode.end_s) / 2
            shown_s = max(2.5 * episode.duration_s, shown_s / 2)
    duration_s = analysis.recording.duration_s
    start_s = max(min(middle_s - shown_s / 2, duration_s - shown_s), 0.0)
    return start_s, min(start_s + shown_s, duration_s)


def _caution(analysis: Analysis, stage: str, focus: Focus) -> str:
    time_s, lead = focus.time_s, focus.lead
    beat = _nearest(analysis.beat_times_s, time_s, SAME_BEAT_S)
    if stage in ("qrs", "labels"):
        found = _nearest(analysis.automatic.labelled.sample / analysis.recording.fs_hz, time_s)
        if (found is not None) if beat is None else analysis.corrected[beat]:
            return "The reviewer has decided this beat, and that decision stands."
    if stage in ("waves", "st") and any(lead == moved for moved, _ in analysis.placed_marks):
        return "The reviewer has moved a mark in this lead, so the analysis may differ from this."
    if stage == "st" and beat is not None and np.isnan(analysis.st.level_uv[lead, beat]):
        return "The analysis gives this beat no ST level in this lead."
    if stage == "st" and beat is not None and not analysis.beats.trusted[beat]:
        return "This beat is ectopic, or too close to another, so the ST trend leaves it out."
    here = (e for e in analysis.episodes if e.lead == lead and e.start_s <= time_s <= e.end_s)
    if stage == "episodes" and any(e.status not in ("detected", "confirmed") for e in here):
        return "The reviewer has decided otherwise here, and that decision stands."
    return ""


def _nearest(times_s: Floats, time_s: float, reach_s: float = SAME_BEAT_S) -> int | None:
    off_s = np.abs(times_s - time_s)
    return int(off_s.argmin()) if len(off_s) and off_s.min() <= reach_s else None
