"""Asking a stage's method for its working at one moment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.beats import SAME_BEAT_S
from workstation.model.ecg import Ecg
from workstation.model.explanation import Curve, Explanation, Focus, Panel
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.pipeline.pieces import Feed, beats_in
from workstation.pipeline.runner import Runner
from workstation.progress import Progress, unreported
from workstation.review.analysis import analyse, stages_for
from workstation.review.corrections import Correction
from workstation.review.decisions import decide

_REACH_S = 10.0
_TREND_REACH_S = 3 * 3600.0
_BEAT_REACH_S = 1.5
_SHOWN_S = {"quality": _REACH_S, "baseline": 6.0, "denoise": 2.5, "st": 3.0, "episodes": 1200.0}
_USUALLY_SHOWN_S = 5.0
_ON_A_BEAT = ("labels", "waves", "st", "shape")
_IN_MICROVOLTS = ("st", "episodes", "shape")
_SILENCE = Explanation("This method does not show its working here.", ())

# Describing a day's beats takes seconds, and the next question is usually about the next beat.
_last_features: dict[str, Floats] = {}


@dataclass(frozen=True, kw_only=True, eq=False)
class Working:
    """A checked explanation, and where in time it belongs."""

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
    """The method is given what it was given in the analysis, most of it from the cache."""
    analysis = analyse(recording, pipeline, corrections, progress)
    stages = stages_for(recording, pipeline, decide(corrections), progress)
    lack = ""
    if stage in _ON_A_BEAT:
        times_s = (stages.beats if stage == "labels" else analysis.beats).sample / recording.fs_hz
        if (beat := _nearest(times_s, focus.time_s, _BEAT_REACH_S)) is None:
            lack = "No beat was found here."
        else:
            focus = replace(focus, time_s=float(times_s[beat]))
    if stage in _IN_MICROVOLTS and not recording.leads[focus.lead].calibrated:
        lack = "ST is not measured in this lead, because its unit is unknown."

    span_s = _first_shown(analysis, stage, focus)
    reach_s = max(_TREND_REACH_S if stage == "episodes" else _REACH_S, span_s[1] - span_s[0])
    known_s = max(focus.time_s - reach_s, 0.0), min(focus.time_s + reach_s, recording.duration_s)
    answer = Explanation(lack, ())
    if not lack:
        arguments = _arguments(stages, analysis, stage, focus)
        progress(f"Asking {pipeline.methods[stage].name} why", 0.0)
        answer = stages.calls.explain(stage, *arguments) or _SILENCE
    panels = answer.panels or _surroundings(analysis, stage, focus.lead, known_s)
    return Working(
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


def _arguments(stages: Runner, analysis: Analysis, stage: str, focus: Focus) -> tuple[object, ...]:
    if stage == "episodes":
        return analysis.trend, focus
    if stage == "labels":
        if (features := _last_features.get(key := stages.keys[stage])) is None:
            _last_features.clear()
            features = _last_features[key] = stages.features()
        beat = np.searchsorted(stages.qrs_samples, analysis.recording.sample_at(focus.time_s))
        return stages.unlabelled_beats(), features.copy(), int(beat)
    feed, margin_s = stages.feed(stage), stages.calls.margin_s(stage)
    if stage in ("quality", "qrs", "denoise"):
        return _around(feed, focus, margin_s), focus
    if stage == "baseline":
        ecg = _around(feed, focus, margin_s)
        return ecg, beats_in(ecg, stages.beats)[1], focus
    ecg = _around(replace(feed, unreadable=analysis.unreadable), focus, margin_s)
    rows, beats = beats_in(ecg, analysis.beats)
    measured = {"waves": (), "st": (analysis.waves,), "shape": (analysis.waves, analysis.st)}
    return ecg, beats, *(table[rows] for table in measured[stage]), focus


def _around(feed: Feed, focus: Focus, margin_s: float) -> Ecg:
    reach_s, sample_at = _REACH_S + margin_s, feed.recording.sample_at
    return feed.between(sample_at(focus.time_s - reach_s), sample_at(focus.time_s + reach_s))


def _surroundings(
    analysis: Analysis, stage: str, lead: int, span_s: tuple[float, float]
) -> tuple[Panel, ...]:
    """What there is to see when a method draws nothing."""
    recording, trend = analysis.recording, analysis.trend
    if stage == "episodes":
        level = Panel("ST level", (Curve("ST level", trend.time_s, trend.st_uv[lead]),), "µV")
        return (level,) if recording.leads[lead].calibrated else ()
    start, stop = map(recording.sample_at, span_s)
    ecg = Curve(
        "ECG", np.arange(start, stop) / recording.fs_hz, recording.signal.read(start, stop)[lead]
    )
    return (Panel("ECG as recorded", (ecg,), "mV" * recording.leads[lead].calibrated),)


def _first_shown(analysis: Analysis, stage: str, focus: Focus) -> tuple[float, float]:
    middle_s, shown_s = focus.time_s, _SHOWN_S.get(stage, _USUALLY_SHOWN_S)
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
        found = _nearest(analysis.automatic.beats.sample / analysis.recording.fs_hz, time_s)
        if (found is not None) if beat is None else analysis.corrected[beat]:
            return "The reviewer has decided this beat, and that decision stands."
    if stage in ("waves", "st") and any(lead == moved for moved, _ in analysis.placed_marks):
        return "The reviewer has moved a mark in this lead, so the analysis may differ from this."
    if stage == "st" and beat is not None and np.isnan(analysis.st.level_uv[lead, beat]):
        return "The analysis gives this beat no ST level in this lead."
    if stage == "st" and beat is not None and not analysis.beats.steady[beat]:
        return "Only normal beats between normal beats count towards the ST trend: not this one."
    here = (e for e in analysis.episodes if e.lead == lead and e.start_s <= time_s <= e.end_s)
    if stage == "episodes" and any(e.status not in ("detected", "confirmed") for e in here):
        return "The reviewer has decided otherwise here, and that decision stands."
    return ""


def _nearest(times_s: Floats, time_s: float, reach_s: float = SAME_BEAT_S) -> int | None:
    off_s = np.abs(times_s - time_s)
    return int(off_s.argmin()) if len(off_s) and off_s.min() <= reach_s else None
