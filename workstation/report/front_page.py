"""Page one, which a referring doctor can read alone."""

from collections import Counter
from dataclasses import dataclass
from functools import partial

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.arrays import runs
from workstation.model.events import PAUSE_S
from workstation.report import typeface
from workstation.report.findings import main_findings
from workstation.report.flow import Flow
from workstation.report.rhythm import longest_first, time_of
from workstation.report.sheet import Box, Sheet
from workstation.report.style import (
    ACCENT,
    BODY,
    CAPTION_STRONG,
    CAUTION,
    CAUTION_TINT,
    FIGURE,
    LABEL,
    MUTED,
    SMALL,
    SMALL_STRONG,
    STRONG,
    TINT,
    TITLE,
)
from workstation.report.table import Cell, Column, add_table
from workstation.report.timeline import kind_of_time, moment
from workstation.report.trends import OVERVIEW_MM, draw_overview

_SHORT_HISTORY_LINES = 3
_SEXES = {"F": "female", "M": "male"}


@dataclass(frozen=True)
class _Tile:
    title: str
    figure: str
    unit: str
    details: dict[str, str]


def title_of(analysis: Analysis) -> str:
    return "Exercise ECG report" if analysis.write_up.exercise else "Ambulatory ECG report"


def add_front_page(flow: Flow, analysis: Analysis, signed: str) -> None:
    """The overview gives way when the conclusion needs its room."""
    trial = Flow(flow.area, "")
    _lay_out(trial, analysis, signed, overview=True)
    _lay_out(flow, analysis, signed, overview=len(trial.pages) == 1)
    if _is_long(history := analysis.write_up.patient.history, flow):
        flow.heading("History")
        flow.paragraph(history)


def _lay_out(flow: Flow, analysis: Analysis, signed: str, *, overview: bool) -> None:
    flow.paragraph(title_of(analysis), TITLE)
    _add_particulars(flow, analysis)
    _add_warnings(flow, analysis)
    flow.space(2.5)
    flow.block(31, partial(_draw_tiles, _tiles(analysis)))
    if overview and len(analysis.beats):
        flow.space(4.5)
        flow.block(OVERVIEW_MM, partial(draw_overview, analysis))
    flow.heading("Main findings")
    for finding in main_findings(analysis):
        flow.paragraph(finding, bullet=True)
    flow.heading("Review")
    flow.paragraph(_review(analysis))
    flow.heading("Conclusion", needs_mm=BODY.line_mm)
    conclusion = analysis.write_up.conclusion.strip("\n")
    flow.paragraph(conclusion or "None written.", BODY if conclusion else BODY.coloured(MUTED))
    flow.space(2.5)
    flow.paragraph(signed, STRONG if analysis.write_up.signature else STRONG.coloured(CAUTION))


def _add_particulars(flow: Flow, analysis: Analysis) -> None:
    recording, patient, summary = analysis.recording, analysis.write_up.patient, analysis.summary
    age = "" if patient.age_years is None else wording.counted(patient.age_years, "year")
    analysable = wording.percent(summary.analysable_s, summary.duration_s)
    started = wording.date_and_time(recording.started)
    left = {
        "Patient": patient.name,
        "Identifier": patient.identifier,
        "Age, sex": ", ".join(filter(None, [age, _SEXES.get(patient.sex, patient.sex)])),
        "Leads": ", ".join(recording.lead_names),
    }
    right = {
        "Recording": recording.name,
        "Started": f"unknown; all times are {kind_of_time(recording).removeprefix('time ')}"
        if recording.started is None
        else started,
        "Duration": wording.duration(summary.duration_s),
        "Analysable": f"{wording.duration(summary.analysable_s)} ({analysable})",
    }

    def cells(label: str, text: str) -> list[Cell]:
        return [(label, LABEL), (text or wording.DASH, STRONG if label == "Patient" else BODY)]

    rows = [[*cells(*a), *cells(*b)] for a, b in zip(left.items(), right.items(), strict=True)]
    add_table(flow, [Column("", weight) for weight in (18, 72, 18, 72)], rows)
    if history := patient.history:
        text = "Follows the conclusion." if _is_long(history, flow) else history
        flow.space(-1)
        add_table(flow, [Column("", 18), Column("", 162)], [[("History", LABEL), text]])


def _is_long(history: str, flow: Flow) -> bool:
    return len(typeface.wrapped(history, SMALL, flow.width_mm - 21)) > _SHORT_HISTORY_LINES


def _add_warnings(flow: Flow, analysis: Analysis) -> None:
    warnings = list(analysis.summary.warnings)
    if not analysis.settled:
        warnings.append("The measurements do not yet take in the latest corrections.")
    style = SMALL_STRONG.coloured(CAUTION)

    def draw(line: str, sheet: Sheet, box: Box) -> None:
        sheet.rectangle(box, CAUTION_TINT, CAUTION_TINT)
        sheet.rectangle(Box(box.left, box.top, 0.8, box.height), CAUTION, CAUTION)
        sheet.text(box.left + 3, box.top + 0.4, line, style)

    flow.space(1.5 * bool(warnings))
    for warning in warnings:
        for line in typeface.wrapped(warning, style, flow.width_mm - 5):
            flow.block(style.line_mm + 0.8, partial(draw, line))


def _tiles(analysis: Analysis) -> list[_Tile]:
    summary = analysis.summary
    standing = [e for e in analysis.episodes if e.status != "rejected"]

    def count(number: int) -> str:
        return wording.number(number if summary.beat_count else None)

    def share(label: str) -> str:
        number = summary.label_counts[label]
        return count(number) + f" ({wording.percent(number, summary.beat_count)})" * bool(number)

    def rate(kind: str) -> str:
        for event in longest_first(analysis, kind):
            at = moment(analysis.recording, time_of(event))
            return f"{wording.number(event.rate_bpm)} at {at}"
        return wording.DASH

    def peak(sign: int) -> str:
        peaks_uv = [episode.peak_uv for episode in standing if sign * episode.peak_uv > 0]
        return wording.millimetres(max(peaks_uv, key=abs, default=None))

    rates = {
        "Lowest": rate("slowest"),
        "Highest": rate("fastest"),
        "Beats": count(summary.beat_count),
    }
    ectopy = {
        "Couplets": count(_couplet_count(analysis)),
        "Runs": count(summary.v_run_count),
        "Supraventricular": share("S"),
    }
    pauses = {
        "Longest": wording.duration(summary.longest_pause_s),
        "QRS width": wording.milliseconds(summary.qrs_duration_s),
        "Paced, unclassified": count(summary.label_counts["Q"]),
    }
    burden = wording.duration(summary.st_burden_s)
    if summary.st_burden_s:
        burden += f" ({wording.percent(summary.st_burden_s, summary.duration_s)})"
    st = {"Burden": burden, "Most depression": peak(-1), "Most elevation": peak(1)}
    ventricular = summary.label_counts["V"]
    of_all = f" ({wording.percent(ventricular, summary.beat_count)})" * bool(ventricular)
    return [
        _Tile("HEART RATE", wording.number(summary.mean_rate_bpm), "bpm, mean", rates),
        _Tile("ECTOPY", count(ventricular), f"ventricular{of_all}", ectopy),
        _Tile(
            "PAUSES AND CONDUCTION", count(summary.pause_count), f"of {PAUSE_S:g} s or more", pauses
        ),
        _Tile("ST EPISODES", wording.number(summary.episode_count), _st_unit(analysis), st),
    ]


def _st_unit(analysis: Analysis) -> str:
    summary = analysis.summary
    if summary.episode_count is None:
        return wording.NOT_MEASURED
    return f"({summary.unreviewed_count} not reviewed)" if summary.unreviewed_count else ""


def _couplet_count(analysis: Analysis) -> int:
    ventricular = analysis.beats.label == "V"
    first, last = runs(ventricular[:-1] & ventricular[1:] & ~np.isnan(analysis.beats.rr_s[1:]))
    return int(np.count_nonzero(last - first == 1))


def _draw_tiles(tiles: list[_Tile], sheet: Sheet, box: Box) -> None:
    for tile, outer in zip(tiles, box.columns([1] * len(tiles), gap=2), strict=True):
        sheet.rectangle(outer, TINT)
        inner = outer.inset(2.2, 2, 2.2)
        sheet.text(inner.left, inner.top, tile.title, CAPTION_STRONG.coloured(ACCENT))
        width_mm = sheet.text(inner.left, inner.top + 4, tile.figure, FIGURE)
        unit_top = inner.top + 4 + FIGURE.baseline_mm - LABEL.baseline_mm
        sheet.text(inner.left + width_mm + 1.3, unit_top, tile.unit, LABEL)
        for index, (label, text) in enumerate(tile.details.items()):
            top = inner.top + 13.5 + 4.5 * index
            room_mm = inner.width - sheet.text(inner.right, top, text, SMALL, "right") - 1
            sheet.text(inner.left, top, typeface.shortened(label, LABEL, room_mm), LABEL)


def _review(analysis: Analysis) -> str:
    statuses = Counter(episode.status for episode in analysis.episodes)
    sentences = []
    if analysis.summary.episode_count is not None:
        found = len(analysis.automatic.findings.episodes)
        sentences.append(f"The analysis found {wording.counted(found, 'ST episode')}.")
    acts = [
        f"{status} {statuses[status]}"
        for status in ("confirmed", "changed", "rejected", "added")
        if statuses[status]
    ]
    if acts:
        sentences.append(f"The reviewer {', '.join(acts)}.")
    if statuses["detected"]:
        sentences.append(f"Not yet reviewed: {statuses['detected']}.")
    sentences.append(beat_corrections(analysis))
    return " ".join(sentences)


def beat_corrections(analysis: Analysis) -> str:
    found, beats = analysis.automatic.beats, analysis.beats
    _, before, after = np.intersect1d(found.sample, beats.sample, True, return_indices=True)
    counts = {
        "relabelled": np.count_nonzero(found.label[before] != beats.label[after]),
        "added": len(beats) - len(after),
        "deleted": len(found) - len(before),
    }
    changes = ", ".join(f"{count:,} {verb}" for verb, count in counts.items() if count)
    return f"Beats corrected by the reviewer: {changes or 'none'}."
