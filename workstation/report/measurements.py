"""The plugins' named measurements under their headings, each with its course if it has one."""

import math
from collections.abc import Iterable, Sequence
from functools import partial

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.measurements import Measurement
from workstation.report import typeface
from workstation.report.chart import Chart
from workstation.report.flow import Flow
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ACCENT, CAPTION, LABEL, SMALL, SMALL_STRONG

CAUTION_MARK = "†"
_ACROSS = 3
_FIGURE_MM, _COURSE_MM, _AXIS_MM, _SCALE_MM = 4.4, 18.5, 4.5, 8
_FEWEST_POINTS, _MOST_DOTS = 4, 60
_FLATTEST = 0.1
"""A scale spans at least this share of the values, so that a steady course looks steady."""


def add_measurements(flow: Flow, analysis: Analysis) -> None:
    sections: dict[str, list[Measurement]] = {}
    for one in analysis.measurements if len(analysis.beats) else ():
        sections.setdefault(one.section or "Other measurements", []).append(one)
    if sections:
        flow.section("Measurements", needs_mm=_COURSE_MM + 15)
    absent = []
    for title, measurements in sections.items():
        zeros = [one for one in measurements if one.value == 0]
        if zeros and not any(one.value for one in measurements):
            absent += zeros
        elif all(one.value is None for one in measurements):
            flow.heading(title, needs_mm=_FIGURE_MM)
            reason = measurements[0].caution.rstrip(".")
            flow.paragraph(f"Not measured{f': {reason}' * bool(reason)}.", LABEL)
        else:
            _add_section(flow, analysis, title, measurements)
    if absent:
        flow.space(1)
        flow.paragraph(" · ".join(f"{one.title} {figure(one)}" for one in absent), LABEL)
        if said := cautions(absent):
            flow.caption(said)


def _add_section(
    flow: Flow, analysis: Analysis, title: str, measurements: Sequence[Measurement]
) -> None:
    plotted = [one for one in measurements if np.isfinite(one.course).sum() >= _FEWEST_POINTS]
    plotted = [one for one in plotted if np.nan_to_num(one.course).any() and not flow.is_compact]
    plain = [one for one in measurements if one not in plotted]
    flow.heading(title, needs_mm=_COURSE_MM if plotted else _FIGURE_MM)
    ordered = [*plotted, *plain]
    for first in range(0, len(ordered), _ACROSS):
        height_mm = _COURSE_MM if first < len(plotted) else _FIGURE_MM
        flow.block(
            height_mm, partial(_draw_row, analysis, ordered[first : first + _ACROSS], plotted)
        )
    if said := cautions(measurements):
        flow.caption(said)


def figure(measurement: Measurement) -> str:
    """With a mark if there is a caution about it."""
    return wording.measurement(measurement) + f" {CAUTION_MARK}" * bool(measurement.caution)


def cautions(measurements: Iterable[Measurement]) -> str:
    """Each caution once, after the titles of the measurements that it is about."""
    titles: dict[str, list[str]] = {}
    for one in measurements:
        if one.caution:
            titles.setdefault(one.caution.rstrip("."), []).append(one.title)
    return " ".join(f"{CAUTION_MARK} {', '.join(of)}: {text}." for text, of in titles.items())


def draw_figure(label: str, text: str, sheet: Sheet, box: Box) -> None:
    """A label on the left, and its figure on the right."""
    room_mm = box.width - sheet.text(box.right, box.top, text, SMALL_STRONG, "right") - 1
    sheet.text(box.left, box.top, typeface.shortened(label, LABEL, room_mm), LABEL)


def _draw_row(
    analysis: Analysis,
    some: Sequence[Measurement],
    plotted: Sequence[Measurement],
    sheet: Sheet,
    box: Box,
) -> None:
    for one, place in zip(some, box.columns([1] * _ACROSS, gap=6), strict=False):
        draw_figure(one.title, figure(one), sheet, place)
        if one in plotted:
            _draw_course(
                analysis, one, sheet, place.inset(_SCALE_MM, SMALL.line_mm + 1, 0, _AXIS_MM)
            )


def _draw_course(analysis: Analysis, measurement: Measurement, sheet: Sheet, box: Box) -> None:
    recording, course = analysis.recording, measurement.course
    low, high = float(np.nanmin(course)), float(np.nanmax(course))
    margin = max(0.15 * (high - low), (_FLATTEST * abs(high) - (high - low)) / 2) or 1.0
    limits = max(low - margin, 0) if low >= 0 else low - margin, high + margin
    step = 10.0**-measurement.decimals
    limits = step * math.floor(limits[0] / step), step * math.ceil(limits[1] / step)
    chart = Chart(sheet, box, recording, (0, recording.duration_s), limits)
    chart.rule_times(labelled=True)
    for value, top in (limits[1], box.top - 1), (limits[0], box.bottom - 2.6):
        label = wording.number(value, decimals=measurement.decimals)
        sheet.text(box.left - 1, top, label, CAPTION, "right")
    chart.plot(measurement.course_s, course, ACCENT)
    if len(course) <= _MOST_DOTS:
        chart.dots(measurement.course_s, course, ACCENT)
