"""Heart rate and ST through an exercise test, and one against the other."""

from itertools import pairwise

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.exercise import ExerciseTest
from workstation.report import typeface
from workstation.report.chart import Chart
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ACCENT, ALERT, CAPTION, CAPTION_STRONG, FAINT, INK, RULE, TINT
from workstation.stress import axes
from workstation.stress.measurements import Measurements

CHARTS_MM = 72
_LEGEND_SHARE = 0.08
_SCALE_MM, _TITLE_MM, _AXIS_MM = 8, 4.5, 8


def draw_charts(
    analysis: Analysis, measured: Measurements, lead: int, sheet: Sheet, box: Box
) -> None:
    trends, loop = box.inset(bottom=_AXIS_MM).columns([118, 56], gap=6)
    _draw_trends(analysis, measured, lead, sheet, trends)
    _draw_loop(measured, lead, sheet, loop)


def _draw_trends(
    analysis: Analysis, measured: Measurements, lead: int, sheet: Sheet, box: Box
) -> None:
    recording, trend, test = analysis.recording, analysis.trend, measured.test
    span_s = axes.span_s(test, recording.duration_s)
    shown = slice(*np.searchsorted(trend.time_s, span_s))
    rate_bpm, st_mm = trend.rate_bpm[shown], trend.st_uv[lead, shown] / wording.UV_PER_MM
    lanes = (
        ("Heart rate, bpm", rate_bpm, axes.rate_limits_bpm(rate_bpm)),
        (f"ST level in {measured.lead_names[lead]}, mm", st_mm, axes.st_limits_mm(st_mm)),
    )
    for index, (title, values, limits) in enumerate(lanes):
        lane = Box(box.left, box.top + index * box.height / 2, box.width, box.height / 2)
        chart = Chart(sheet, lane.inset(_SCALE_MM, _TITLE_MM + 1), recording, span_s, limits)
        sheet.text(chart.box.left, lane.top + 1.5, title, CAPTION_STRONG)
        _draw_stages(chart, test, named=index == 0)
        chart.rule_values(signed=index == 1)
        chart.rule_times(labelled=index == 1)
        chart.plot(trend.time_s[shown], values, INK, 0.9)


def _draw_stages(chart: Chart, test: ExerciseTest, *, named: bool) -> None:
    sheet, box = chart.sheet, chart.box
    chart.shade(test.start_s, test.peak_s, TINT)
    edges = chart.x([*test.stage_starts_s, test.end_s]).tolist()
    for x in edges:
        sheet.line(x, [box.top, box.bottom], ACCENT, 0.4, dashed=True)
    for number, (left, right) in enumerate(pairwise(edges) if named else (), 1):
        names = (f"Stage {number}", f"{number}") if number < len(edges) - 1 else ("Recovery",)
        name = next((n for n in names if typeface.width_mm(n, CAPTION) + 1 < right - left), "")
        sheet.text((left + right) / 2, box.bottom - 3.8, name, CAPTION.coloured(ACCENT), "center")


def _draw_loop(measured: Measurements, lead: int, sheet: Sheet, box: Box) -> None:
    plot, loop = box.inset(_SCALE_MM, _TITLE_MM + 1), measured.loop
    title = f"ST/HR loop in {measured.lead_names[lead]}, mm"
    sheet.text(
        plot.left,
        box.top + 1.5,
        typeface.shortened(title, CAPTION_STRONG, plot.width),
        CAPTION_STRONG,
    )
    if not np.isfinite(loop.j60_uv[lead]).any():
        sheet.text(plot.left, plot.top + 2, "ST is not measured here.", CAPTION)
        return
    chart = sheet.axes(plot)
    chart.grid(color=RULE)
    chart.axhline(0, color=FAINT, linewidth=0.6)
    for curve, name, colour, face in (
        (measured.exercise, "exercise", ACCENT, ACCENT),
        (measured.recovery, "recovery", ALERT, "white"),
    ):
        level_mm = curve.j60_uv[lead] / wording.UV_PER_MM
        chart.plot(curve.rate_bpm, level_mm, "o-", c=colour, mfc=face, ms=2.4, mew=0.6, label=name)
    chart.set_xlim(axes.rate_limits_bpm(loop.rate_bpm))
    low_mm, high_mm = axes.st_limits_mm(loop.j60_uv[lead] / wording.UV_PER_MM)
    chart.set_ylim(low_mm, high_mm + _LEGEND_SHARE * (high_mm - low_mm))
    chart.set_xlabel("bpm; ST at J + 60 ms", labelpad=1)
    chart.legend(loc="upper center", ncols=2, handlelength=1.4, borderaxespad=0, columnspacing=1)
