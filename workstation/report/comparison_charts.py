"""The figures of a comparison."""

import numpy as np

from workstation.comparison.disagreements import Disagreement
from workstation.comparison.sides import Comparison
from workstation.model.arrays import known_median
from workstation.model.recording import Recording
from workstation.presentation.scales import common_limits_uv
from workstation.report import typeface
from workstation.report.chart import Chart
from workstation.report.ecg_paper import MM_PER_MV, MM_PER_S, Scale, draw_grid
from workstation.report.sheet import Box, Sheet
from workstation.report.strip import draw_tag
from workstation.report.style import CAPTION, CAPTION_STRONG, INK

COLOURS = ("#0068a8", "#c85200", "#00805e", "#a8478a")
BLAND_ALTMAN_MM = 58
TREND_MM = 50

_GUTTER_MM = 12
_TEXT_MM = 4
_BAR_MM = 2.6
_STRIP_MM = 20


def draw_bland_altman(comparison: Comparison, sheet: Sheet, box: Box) -> None:
    """Each side against the first."""
    first, *others = comparison.sides
    for n, (side, room) in enumerate(
        zip(others, box.columns([1] * len(others), 4), strict=True), 1
    ):
        if not (st := comparison.agreements[0, n].st):
            sheet.text(
                room.left, room.top, f"{side.letter} and {first.letter} share no ST level.", CAPTION
            )
            continue
        sheet.text(room.left + _GUTTER_MM, room.top, st.caption, CAPTION)
        axes = sheet.axes(room.inset(_GUTTER_MM, _TEXT_MM + 1, 1, 9))
        across, up = st.ranges_uv
        points = np.clip(st.mean_uv, *across), np.clip(st.difference_uv, *up)
        axes.plot(*points, ".", markersize=1.6, markeredgewidth=0, color=COLOURS[n], alpha=0.5)
        axes.axhline(st.bias_uv, color=INK)
        for limit_uv in st.limits_uv:
            axes.axhline(limit_uv, color=INK, linestyle="--")
        axes.set(xlim=across, ylim=up, ylabel=f"{side.letter} − {first.letter}, µV")
        axes.set_xlabel(f"Mean of the two, µV ({st.count:,} levels)")


def draw_trend(
    comparison: Comparison, recording: Recording, lead: int, sheet: Sheet, box: Box
) -> None:
    left, span_s = box.left + _GUTTER_MM, (0, recording.duration_s)
    title = typeface.shortened(f"ST level in {recording.lead_names[lead]}, µV", CAPTION_STRONG, 50)
    x = left + sheet.text(left, box.top + 1, title, CAPTION_STRONG.coloured(INK)) + 5
    for side, colour in zip(comparison.sides, COLOURS, strict=False):
        name = typeface.shortened(side.title, CAPTION_STRONG, 110 / len(comparison.sides))
        x += sheet.text(x, box.top + 1, name, CAPTION_STRONG.coloured(colour)) + 3
    limits = common_limits_uv(comparison.analyses, lead) or (-50, 50)
    bars_mm = _BAR_MM * len(comparison.sides)
    plot = box.inset(_GUTTER_MM, _TEXT_MM + 1, 0, _TEXT_MM + bars_mm + 2)
    chart = Chart(sheet, plot, recording, span_s, limits)
    chart.rule_values(signed=True)
    chart.rule_times(labelled=True)
    for n, side in enumerate(comparison.sides):
        analysis, row = (
            side.analysis,
            Box(left, plot.bottom + _TEXT_MM + n * _BAR_MM, plot.width, _BAR_MM),
        )
        chart.plot(analysis.trend.time_s, analysis.trend.st_uv[lead], COLOURS[n])
        sheet.text(
            left - 1, row.top - 0.4, side.letter, CAPTION_STRONG.coloured(COLOURS[n]), "right"
        )
        sheet.line([row.left, row.right], row.top + _BAR_MM / 2, width_pt=0.3)
        own = [episode for episode in analysis.episodes if episode.lead == lead]
        bars = Chart(sheet, row.inset(top=0.5, bottom=0.5), recording, span_s)
        bars.shade([e.start_s for e in own], [e.end_s for e in own], COLOURS[n])


def strips_mm(comparison: Comparison) -> float:
    return (_STRIP_MM + _TEXT_MM) * len(comparison.sides) + _TEXT_MM


def draw_strips(recording: Recording, one: Disagreement, sheet: Sheet, box: Box) -> None:
    """Each side's trace and beats around a disagreement."""
    lead, length_s = one.lead or 0, box.width / MM_PER_S
    start = recording.sample_at(min(one.time_s - length_s / 2, recording.duration_s - length_s))
    start_s, is_calibrated = start / recording.fs_hz, recording.leads[lead].calibrated
    stop = recording.sample_at(start_s + length_s)
    traces_mv = [analysis.filtered.read(start, stop)[lead] for analysis in one.comparison.analyses]
    traces_mv = [mv - known_median(mv) for mv in traces_mv]
    every_mv = np.concatenate(traces_mv)
    low_mv, high_mv = np.fmin.reduce(every_mv, initial=0), np.fmax.reduce(every_mv, initial=0)
    mm_per_mv = MM_PER_MV / (1 if (high_mv - low_mv) * MM_PER_MV <= _STRIP_MM else 2)
    for n, (side, mv) in enumerate(zip(one.comparison.sides, traces_mv, strict=True)):
        paper = Box(box.left, box.top + _TEXT_MM + n * (_STRIP_MM + _TEXT_MM), box.width, _STRIP_MM)
        level_mm = paper.top + (_STRIP_MM + mm_per_mv * (low_mv + high_mv)) / 2
        scale = Scale(paper, box.left, level_mm, mm_per_mv=mm_per_mv)
        draw_grid(sheet, paper, calibrated=is_calibrated)
        scale.trace(sheet, np.arange(len(mv)) / recording.fs_hz, mv)
        draw_tag(sheet, paper, side.title, COLOURS[n])
        beats = side.analysis.beats[slice(*side.analysis.beats.sample.searchsorted([start, stop]))]
        for x, label in zip(
            scale.x((beats.sample - start) / recording.fs_hz), beats.label, strict=True
        ):
            sheet.text(x, paper.top - _TEXT_MM + 0.4, label, CAPTION_STRONG, "center")
    foot, x = box.bottom - _TEXT_MM + 0.5, box.left + (one.time_s - start_s) * MM_PER_S
    sheet.polygon([x, x - 1.2, x + 1.2], [foot, foot + 2.4, foot + 2.4], INK)
    gain = f"{mm_per_mv:g} mm/mV" if is_calibrated else "height not calibrated"
    legend = f"{recording.lead_names[lead]} · {MM_PER_S:g} mm/s · {gain}"
    is_left_free = x > box.x("center")
    sheet.text(
        box.left if is_left_free else box.right,
        foot,
        legend,
        CAPTION,
        "left" if is_left_free else "right",
    )
