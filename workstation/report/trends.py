"""Heart rate, ectopy and each lead's ST deviation, over the whole recording."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.model.lead_layout import contiguous_order
from workstation.presentation import timeline
from workstation.presentation.findings import by_kind, counted
from workstation.presentation.scales import deviation_range_uv, rate_limits_bpm
from workstation.report import typeface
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
Lane = tuple[float, Callable[[Analysis, Span, Sheet, Box], None]]
"""Its height in millimetres, and what draws it."""

_GUTTER_MM, _GAP_MM, _TIMES_MM = 28, 2, 2.5
_OVERVIEW_MM, _RATE_MM, _KIND_MM, _ECTOPY_MM, _LEAD_MM, _LOW_LEAD_MM = 18, 24, 4.5, 11, 26, 15
_FEW_LEADS = 3
_LARGEST_BLANK_MM = 65
_SHORTEST_S = 60
_ONE_SET_S = 30 * timeline.HOUR_S
_ECTOPY_BINS_S = (60, 300, 600)


def add_trends(flow: Flow, analysis: Analysis) -> None:
    """A long recording gets a set a day, all on the same scales."""
    recording = analysis.recording
    if not len(analysis.beats) or recording.duration_s < _SHORTEST_S:
        return
    days = recording.duration_s > _ONE_SET_S
    starts_s = np.arange(0, recording.duration_s - timeline.HOUR_S, timeline.DAY_S) if days else [0]
    lanes = _lanes(analysis)
    # The lanes go on over the page where keeping them together would leave a large blank.
    needs_mm = min(sum(height_mm for height_mm, _ in lanes) + 8, _LARGEST_BLANK_MM)
    flow.section("Trends", needs_mm=needs_mm if counted(analysis) else 2 * _RATE_MM)
    for span_s in pairwise([*starts_s, recording.duration_s]):
        if days:
            title = " to ".join(timeline.moment(recording, s, seconds=False) for s in span_s)
            flow.heading(title, needs_mm=needs_mm - 8)
        _add_lanes(flow, analysis, span_s, lanes)
    legend = f"Against the {timeline.kind_of_time(recording)}. ST is measured from the reference."
    if analysis.summary.episode_count:
        legend += (
            " A solid red bar marks a confirmed episode, and a dashed amber one an unreviewed."
        )
    flow.caption(legend + " Grey is unreadable." + " ▲ is an axis shift." * bool(analysis.shifts))


def add_overview(flow: Flow, analysis: Analysis) -> None:
    """The heart rate, the findings, and the ST deviation of all leads together."""
    if len(analysis.beats) and analysis.recording.duration_s >= _SHORTEST_S:
        lanes = [
            (_OVERVIEW_MM, _draw_rate),
            *_kind_lanes(analysis),
            (_OVERVIEW_MM, _draw_all_leads),
        ]
        flow.space(3)
        _add_lanes(flow, analysis, (0.0, analysis.recording.duration_s), lanes)


def _lanes(analysis: Analysis) -> list[Lane]:
    counts, leads = analysis.summary.label_counts, _lead_order(analysis)
    lanes: list[Lane] = [(_RATE_MM, _draw_rate), *_kind_lanes(analysis)]
    lanes += [(_ECTOPY_MM, partial(_draw_ectopy, label)) for label in "VS" if counts[label]]
    if len(leads) > _FEW_LEADS and not analysis.episodes:
        return [*lanes, (_RATE_MM, _draw_all_leads)]
    lead_mm = _LEAD_MM if len(leads) <= _FEW_LEADS and analysis.episodes else _LOW_LEAD_MM
    limit_mm = _st_limit_mm(analysis)
    return [*lanes, *((lead_mm, partial(_draw_st, lead, limit_mm)) for lead in leads)]


def _lead_order(analysis: Analysis) -> Sequence[int]:
    """Of many leads, those that look at the same wall stand together."""
    names = analysis.recording.lead_names
    return contiguous_order(names) if len(names) > _FEW_LEADS else range(len(names))


def _kind_lanes(analysis: Analysis) -> list[Lane]:
    groups = by_kind(one for one in counted(analysis) if not one.episodes)
    return [(_KIND_MM, partial(_draw_findings, alike)) for alike in groups.values()]


def _add_lanes(flow: Flow, analysis: Analysis, span_s: Span, lanes: list[Lane]) -> None:
    """The times stand under the last lane on each page."""

    def draw_times(sheet: Sheet, box: Box) -> None:
        foot = Box(box.left + _GUTTER_MM, box.top - _GAP_MM, box.width - _GUTTER_MM, 0)
        Chart(sheet, foot, analysis.recording, span_s).rule_times(labelled=True)

    for (height_mm, draw), (next_mm, _) in pairwise([*lanes, (math.inf, _draw_rate)]):
        flow.keep_together(height_mm + _TIMES_MM)
        flow.block(height_mm, partial(draw, analysis, span_s))
        if flow.room_mm < next_mm + _TIMES_MM:
            flow.block(_TIMES_MM, draw_times)


def without_rejected_uv(analysis: Analysis, points: slice = slice(None)) -> Floats:
    """(leads, points): the ST deviation, with NaN inside the episodes that were rejected."""
    time_s, deviation_uv = analysis.trend.time_s[points], analysis.deviation_uv[:, points].copy()
    for episode in analysis.episodes:
        if episode.status == "rejected":
            inside = (time_s >= episode.start_s) & (time_s <= episode.end_s)
            deviation_uv[episode.lead, inside] = np.nan
    return deviation_uv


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
    sheet.text(box.left, box.top - 0.4, title, CAPTION_STRONG.coloured(INK))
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


def _draw_findings(
    alike: Sequence[Finding], analysis: Analysis, span_s: Span, sheet: Sheet, box: Box
) -> None:
    kind = analysis.kinds[alike[0].kind]
    chart = _chart(analysis, span_s, sheet, box, kind.title)
    chart.rule_times(labelled=False)
    chart.shade([one.start_s for one in alike], [one.end_s for one in alike], kind.colour)


def _draw_ectopy(label: str, analysis: Analysis, span_s: Span, sheet: Sheet, box: Box) -> None:
    length_s = min(analysis.recording.duration_s, timeline.DAY_S)
    bin_s = next(bin_s for bin_s in _ECTOPY_BINS_S if length_s / bin_s <= 150)
    edges_s = np.arange(span_s[0], span_s[1] + bin_s, bin_s)
    times_s = analysis.beat_times_s[analysis.beats.label == label]
    most = np.bincount((times_s // bin_s).astype(int)).max(initial=4)
    counts, _ = np.histogram(times_s, edges_s)
    unit = f"per {wording.duration(bin_s)}"
    chart = _chart(analysis, span_s, sheet, box, f"{label} beats", unit, (0, 1.1 * most))
    chart.rule_values()
    chart.rule_times(labelled=False)
    chart.bars(
        chart.x(edges_s[:-1]),
        chart.x(edges_s[1:]),
        chart.y(counts),
        ALERT if label == "V" else ACCENT,
    )


def _draw_st(
    lead: int, limit_mm: float, analysis: Analysis, span_s: Span, sheet: Sheet, box: Box
) -> None:
    recording = analysis.recording
    title, limits = recording.lead_names[lead], (-limit_mm, limit_mm)
    chart = _chart(analysis, span_s, sheet, box, title, "ST, mm", limits)
    starts, stops = analysis.unreadable.covered(lead)
    chart.shade(starts / recording.fs_hz, stops / recording.fs_hz, UNREADABLE)
    for episode in analysis.episodes:
        if episode.lead == lead:
            mark_episode(chart, episode)
    chart.rule_times(labelled=False)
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
    limit_mm, several = _st_limit_mm(analysis), len(analysis.recording.leads) > 1
    chart = _chart(analysis, span_s, sheet, box, "ST", "mm", (-limit_mm, limit_mm))
    for episode in analysis.episodes:
        mark_episode(chart, episode)
    chart.rule_times(labelled=False)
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


def _st_limit_mm(analysis: Analysis) -> float:
    """Beyond a whole millimetre, so that the labels of neighbouring lanes do not touch."""
    return 1.2 * math.ceil(deviation_range_uv(analysis) / wording.UV_PER_MM)
