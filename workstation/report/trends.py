"""Heart rate, ectopy and each lead's ST deviation, over the whole recording."""

import math
from functools import partial
from itertools import pairwise

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.episodes import Episode
from workstation.report import timeline, typeface
from workstation.report.chart import Chart
from workstation.report.flow import Flow
from workstation.report.sheet import Box, Sheet
from workstation.report.style import (
    ACCENT,
    ALERT,
    CAPTION,
    CAPTION_STRONG,
    EPISODE_TINTS,
    INK,
    MUTED,
    STATUS_COLOURS,
    UNREADABLE,
)

Span = tuple[float, float]

_OVERVIEW_MM = 21
_GUTTER_MM = 20
_GAP_MM = 3.5
_RATE_MM, _ECTOPY_MM = 30, 14
_LEAD_MM = (13, 36)
_ONE_PAGE_S = 30 * timeline.HOUR_S
_ECTOPY_BINS_S = (60, 300, 600)


def add_trends(flow: Flow, analysis: Analysis) -> None:
    """A long recording gets a page a day, all on the same scales."""
    recording = analysis.recording
    if not len(analysis.beats):
        return
    flow.section("Trends")
    days = recording.duration_s > _ONE_PAGE_S
    starts_s = np.arange(0, recording.duration_s - timeline.HOUR_S, timeline.DAY_S) if days else [0]
    room_mm = flow.room_mm - _RATE_MM - _ECTOPY_MM - 30
    lead_mm = float(np.clip(room_mm / len(recording.leads), *_LEAD_MM))
    limit_mm = st_limit_mm(analysis)
    for span_s in pairwise([*starts_s, recording.duration_s]):
        if days:
            title = " to ".join(timeline.moment(recording, s, seconds=False) for s in span_s)
            needs_mm = _RATE_MM + _ECTOPY_MM + lead_mm * len(recording.leads) + 5
            flow.heading(title, needs_mm=min(needs_mm, room_mm + _RATE_MM + _ECTOPY_MM))
        flow.block(_RATE_MM, partial(_draw_rate, analysis, span_s))
        flow.block(_ECTOPY_MM, partial(_draw_ectopy, analysis, span_s))
        for lead in range(len(recording.leads)):
            last = lead == len(recording.leads) - 1 or flow.room_mm < 2 * lead_mm
            flow.block(lead_mm, partial(_draw_st, analysis, span_s, lead, limit_mm, last))
    flow.caption(
        f"Against the {timeline.kind_of_time(recording)}. ST is the deviation from the reference "
        "level; 1 mm is 100 µV. A band under a solid red bar is an episode that the reviewer "
        "confirmed, changed or added; under a dashed amber bar, one not yet reviewed. Rejected "
        "episodes are not marked. Grey is unreadable, and ▲ is an axis shift."
    )


def add_overview(flow: Flow, analysis: Analysis) -> None:
    """The heart rate, over the ST deviation and the episodes of all leads together."""
    if len(analysis.beats):
        span_s = (0.0, analysis.recording.duration_s)
        flow.space(4)
        flow.block(_OVERVIEW_MM, partial(_draw_rate, analysis, span_s))
        flow.block(_OVERVIEW_MM + 2, partial(_draw_all_leads, analysis, span_s))


def without_rejected_uv(analysis: Analysis, points: slice = slice(None)) -> Floats:
    """(leads, points): the ST deviation, with NaN inside the episodes that were rejected."""
    time_s, deviation_uv = analysis.trend.time_s[points], analysis.deviation_uv[:, points].copy()
    for episode in analysis.episodes:
        if episode.status == "rejected":
            inside = (time_s >= episode.start_s) & (time_s <= episode.end_s)
            deviation_uv[episode.lead, inside] = np.nan
    return deviation_uv


def st_limit_mm(analysis: Analysis) -> int:
    """One scale for all leads, which holds every episode but not every spike of noise."""
    deviation_uv = np.abs(analysis.deviation_uv[np.isfinite(analysis.deviation_uv)])
    usual_uv = np.percentile(deviation_uv, 99.9) if deviation_uv.size else 0
    peaks_uv = [abs(e.peak_uv) for e in analysis.episodes if e.status != "rejected"]
    return math.ceil(1.05 * np.nanmax([usual_uv, *peaks_uv, 150]) / wording.UV_PER_MM)


def rate_limits_bpm(rate_bpm: Floats) -> Span:
    known_bpm = rate_bpm[np.isfinite(rate_bpm)]
    low_bpm, high_bpm = (known_bpm.min(), known_bpm.max()) if known_bpm.size else (60, 100)
    return 20 * math.floor((low_bpm - 1) / 20), 20 * math.ceil((high_bpm + 1) / 20)


def mark_episode(chart: Chart, episode: Episode) -> None:
    in_view = episode.start_s < chart.span_s[1] and episode.end_s > chart.span_s[0]
    if in_view and episode.status != "rejected":
        chart.shade(episode.start_s, episode.end_s, EPISODE_TINTS[episode.status])
        left, right = chart.x([episode.start_s, episode.end_s])
        bar, colour = [left, max(right, left + 0.3)], STATUS_COLOURS[episode.status]
        chart.sheet.line(bar, chart.box.top + 0.4, colour, 2, dashed=episode.status == "detected")


def _chart(
    analysis: Analysis,
    span_s: Span,
    sheet: Sheet,
    box: Box,
    title: str,
    unit: str = "",
    limits: Span = (0, 1),
) -> Chart:
    room_mm = _GUTTER_MM - (6 if unit else 1)
    title = typeface.shortened(title, CAPTION_STRONG, room_mm)
    sheet.text(box.left, box.top, title, CAPTION_STRONG.coloured(INK))
    sheet.text(box.left, box.top + CAPTION.line_mm, unit, CAPTION)
    return Chart(
        sheet, box.inset(left=_GUTTER_MM, bottom=_GAP_MM), analysis.recording, span_s, limits
    )


def _draw_rate(analysis: Analysis, span_s: Span, sheet: Sheet, box: Box) -> None:
    recording, trend = analysis.recording, analysis.trend
    chart = _chart(
        analysis, span_s, sheet, box, "Heart rate", "bpm", rate_limits_bpm(trend.rate_bpm)
    )
    starts, stops = analysis.unreadable.covered_in_all(len(recording.leads))
    chart.shade(starts / recording.fs_hz, stops / recording.fs_hz, UNREADABLE)
    chart.rule_values()
    chart.rule_times(labelled=False)
    chart.plot(trend.time_s, trend.rate_bpm, ACCENT)


def _draw_ectopy(analysis: Analysis, span_s: Span, sheet: Sheet, box: Box) -> None:
    length_s = min(analysis.recording.duration_s, timeline.DAY_S)
    bin_s = next(bin_s for bin_s in _ECTOPY_BINS_S if length_s / bin_s <= 150)
    edges_s = np.arange(span_s[0], span_s[1] + bin_s, bin_s)
    ventricular_s = analysis.beat_times_s[analysis.beats.label == "V"]
    most = np.bincount((ventricular_s // bin_s).astype(int)).max(initial=4)
    counts, _ = np.histogram(ventricular_s, edges_s)
    unit = f"per {wording.duration(bin_s)}"
    chart = _chart(analysis, span_s, sheet, box, "V beats", unit, (0, 1.1 * most))
    chart.rule_values()
    chart.rule_times(labelled=False)
    chart.bars(chart.x(edges_s[:-1]), chart.x(edges_s[1:]), chart.y(counts), ALERT)


def _draw_st(
    analysis: Analysis,
    span_s: Span,
    lead: int,
    limit_mm: int,
    labelled: bool,
    sheet: Sheet,
    box: Box,
) -> None:
    recording = analysis.recording
    title, limits = recording.lead_names[lead], (-limit_mm, limit_mm)
    chart = _chart(analysis, span_s, sheet, box, title, "ST, mm", limits)
    starts, stops = analysis.unreadable.covered(lead)
    chart.shade(starts / recording.fs_hz, stops / recording.fs_hz, UNREADABLE)
    for episode in analysis.episodes:
        if episode.lead == lead:
            mark_episode(chart, episode)
    chart.rule_times(labelled=labelled)
    if not analysis.summary.st_measured_s[lead]:
        _say_unmeasured(chart, "" if recording.leads[lead].calibrated else ": not calibrated")
        return
    chart.rule_values(signed=True)
    chart.plot(analysis.trend.time_s, analysis.deviation_uv[lead] / wording.UV_PER_MM)
    for shift in analysis.shifts:
        if shift.lead == lead and span_s[0] <= shift.time_s <= span_s[1]:
            x, y = chart.x(shift.time_s), chart.box.bottom
            sheet.polygon(x + np.array([-1, 0, 1]), [y, y - 1.8, y], MUTED)


def _draw_all_leads(analysis: Analysis, span_s: Span, sheet: Sheet, box: Box) -> None:
    limit_mm, several = st_limit_mm(analysis), len(analysis.recording.leads) > 1
    chart = _chart(analysis, span_s, sheet, box, "ST", "mm", (-limit_mm, limit_mm))
    for episode in analysis.episodes:
        mark_episode(chart, episode)
    chart.rule_times(labelled=True)
    if not any(analysis.summary.st_measured_s):
        _say_unmeasured(chart)
        return
    chart.rule_values(signed=True)
    deviation_mm = without_rejected_uv(analysis) / wording.UV_PER_MM
    chart.plot(analysis.trend.time_s, np.fmin.reduce(deviation_mm))
    if several:
        chart.plot(analysis.trend.time_s, np.fmax.reduce(deviation_mm))
        for line, text in enumerate(("highest and", "lowest lead"), 2):
            sheet.text(box.left, box.top + line * CAPTION.line_mm, text, CAPTION)


def _say_unmeasured(chart: Chart, why: str = "") -> None:
    middle = chart.box.top + (chart.box.height - CAPTION.line_mm) / 2
    chart.sheet.text(chart.box.x("center"), middle, f"Not measured{why}", CAPTION, "center")
