"""A resting ECG: its leads in three rows with each one's ST level, and all of its rhythm."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.model.lead_layout import page_columns, rhythm_lead
from workstation.report.ecg_paper import MM_PER_S, SQUARE_MM, Scale, draw_grid
from workstation.report.flow import Flow
from workstation.report.measurements import cautions, figure
from workstation.report.sheet import Box, Sheet
from workstation.report.strip import HALF_MM, PULSE_MM, Strip, Trace, draw_pulse, draw_tag, trace_of
from workstation.report.style import CAPTION, SMALL

FIRST_LINES, LATER_LINES = slice(2), slice(2, None)
"""Two lines of rhythm hold 10 s. Any more come after the conclusion."""


def add_resting_ecg(flow: Flow, analysis: Analysis, marked: Finding | None) -> None:
    recording = analysis.recording
    columns = page_columns(recording.lead_names)
    length_s = (flow.width_mm - PULSE_MM) / MM_PER_S / len(columns)
    start = recording.sample_at(min(_usual_beat_s(analysis) - 0.3, recording.duration_s - length_s))
    mv = analysis.filtered.read(start, start + round(length_s * recording.fs_hz))
    flow.space(1)
    for row in range(len(columns[0])):
        leads = [column[row] for column in columns if row < len(column)]
        traces = [trace_of(n, mv[n], recording.leads[n].calibrated) for n in leads]
        height_mm = max(one.above_mm for one in traces) + max(one.below_mm for one in traces)
        flow.block(height_mm, partial(_draw_row, analysis, traces, len(columns)))
    flow.paragraph(
        f"Every lead shows the same {wording.duration(length_s)}. ST is the level against the PR "
        "segment: it is given, not judged, and nor is the shape of the QRS.",
        CAPTION,
    )
    add_rhythm_lines(flow, analysis, marked, FIRST_LINES)
    _add_figures(flow, analysis)


def _usual_beat_s(analysis: Analysis) -> float:
    """A normal beat from the middle, so that even a short column holds one."""
    times_s = analysis.beat_times_s
    normal_s = times_s[analysis.beats.label == "N"]
    some_s = normal_s if len(normal_s) else times_s
    return float(some_s[len(some_s) // 2]) if len(some_s) else 0.0


def _draw_row(
    analysis: Analysis, traces: Sequence[Trace], column_count: int, sheet: Sheet, box: Box
) -> None:
    recording, level_mm = analysis.recording, box.top + max(one.above_mm for one in traces)
    is_calibrated = all(recording.leads[one.lead].calibrated for one in traces)
    draw_grid(sheet, box, calibrated=is_calibrated)
    if is_calibrated:
        draw_pulse(sheet, Scale(box, box.left, level_mm))
    levels = {one.lead: one for one in analysis.summary.resting_st}
    for one, cell in zip(
        traces, box.inset(left=PULSE_MM).columns([1] * column_count), strict=False
    ):
        time_s = np.arange(len(one.mv)) / recording.fs_hz
        Scale(cell.inset(right=0.8), cell.left, level_mm).trace(sheet, time_s, one.mv)
        st = wording.lead_st(levels[one.lead]) if one.lead in levels else ""
        remark = st if recording.leads[one.lead].calibrated else "height not calibrated"
        parts = [recording.lead_names[one.lead], "cut off" * one.cut_off, remark]
        draw_tag(sheet, cell, " · ".join(filter(None, parts)))


def add_rhythm_lines(flow: Flow, analysis: Analysis, marked: Finding | None, lines: slice) -> None:
    recording = analysis.recording
    line_s, leads = (flow.width_mm - PULSE_MM) / MM_PER_S, [rhythm_lead(recording.lead_names)]
    for start_s in np.arange(0, recording.duration_s, line_s)[lines].tolist():
        length_s = min(line_s, recording.duration_s - start_s)
        squares = math.ceil(length_s * MM_PER_S / SQUARE_MM - 1e-6)
        width_mm = max(PULSE_MM + SQUARE_MM * squares, HALF_MM)
        strip = Strip(analysis, start_s + length_s / 2, leads, width_mm, marked)
        flow.block(strip.height_mm, partial(_draw_from_left, strip, width_mm))


def _draw_from_left(strip: Strip, width_mm: float, sheet: Sheet, box: Box) -> None:
    strip.draw(sheet, box.inset(right=box.width - width_mm))


def _add_figures(flow: Flow, analysis: Analysis) -> None:
    summary = analysis.summary
    headlines = [one for one in analysis.measurements if one.is_headline and one.value]
    figures = [
        f"Heart rate {wording.rate(summary.mean_rate_bpm)}",
        f"QRS width {wording.milliseconds(summary.qrs_duration_s)}",
        *(f"{one.title} {figure(one)}" for one in headlines),
    ]
    flow.space(1)
    flow.paragraph(" · ".join(filter(None, [*figures, cautions(headlines)])), SMALL)
