"""The overview's lanes as a picture, which is drawn again only where the analysis has changed."""

from dataclasses import dataclass
from enum import Enum
from operator import attrgetter, is_

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter, QPixmap
from PyQt6.QtWidgets import QWidget

from workstation.gui.canvas import Backdrop, draw_remark
from workstation.gui.clock import Clock
from workstation.gui.paper.grid import draw_time_axis
from workstation.gui.paper.marks import shade_covered
from workstation.gui.paper.sheet import Sheet
from workstation.gui.review import overview_marks, trend_lanes
from workstation.gui.review.colour_trends import draw_map, draw_stack
from workstation.gui.review.finding_bounds import draw_episodes
from workstation.gui.review.rhythm_marks import draw_rhythms, rhythms_drawn
from workstation.gui.theme import colours
from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.trend import Trend
from workstation.presentation.scales import deviation_range_uv, rate_limits_bpm
from workstation.scoring import Reference

_SIGN_REACH_PX = 12


class Mode(Enum):
    DEVIATION = "ST deviation"
    MAP = "ST map"
    LEVEL = "ST level"
    STACK = "Stacked beats"


@dataclass(frozen=True)
class Layout:
    """All that the picture depends on, apart from the analysis."""

    rate: Sheet
    lanes: tuple[Sheet, ...]
    mode: Mode
    clock: Clock
    annotations: Reference | None
    remark: str
    """It stands in for a missing analysis."""


class OverviewPicture:
    def __init__(self, widget: QWidget) -> None:
        self._backdrop = Backdrop(widget, self._draw)
        self._layout: Layout | None = None
        self._analysis: Analysis | None = None
        self._range_uv = 0.0
        self._throughout: object = None
        self._marks: set[tuple[float, float, object]] = set()

    def of(self, analysis: Analysis | None, layout: Layout) -> QPixmap:
        old, is_same_layout = self._analysis, layout == self._layout
        # The old one is kept while it is equal, since what was made for it is found by identity.
        layout = self._layout if self._layout and is_same_layout else layout
        self._analysis, self._layout = analysis, layout
        if analysis and (analysis is not old or not is_same_layout):
            if not (old and is_same_layout and _has_same_st(old, analysis)):
                rate = layout.rate
                self._range_uv = deviation_range_uv(analysis, rate.start_s, rate.end_s)
                self._throughout = self._range_uv, *_throughout(analysis, layout.mode)
            marks = rhythms_drawn(layout.rate, analysis) | overview_marks.drawn(analysis)
            if old and is_same_layout:
                ends_s = [end_s for mark in marks ^ self._marks for end_s in mark[:2]]
                self._outdate(layout.rate, ends_s + _changed_s(old, analysis))
            self._marks = marks
        return self._backdrop.picture(layout, analysis and self._throughout)

    def _outdate(self, sheet: Sheet, ends_s: list[float]) -> None:
        if ends_s:
            left, right = sheet.x(min(ends_s)), sheet.x(max(ends_s))
            self._backdrop.outdate(left - _SIGN_REACH_PX, right + _SIGN_REACH_PX)

    def _draw(self, painter: QPainter) -> None:
        assert self._layout
        layout, rate, lanes = self._layout, self._layout.rate, self._layout.lanes
        draw_time_axis(painter, lanes[-1], layout.clock)
        if not (analysis := self._analysis):
            draw_remark(painter, rate.box.united(lanes[-1].box), layout.remark)
            return
        _draw_rule(painter, rate)
        draw_rhythms(painter, rate, analysis, named=True)
        trend_lanes.draw_rate(painter, rate, analysis)
        overview_marks.draw_notes(painter, rate, analysis)
        for sheet in lanes:
            _draw_rule(painter, sheet)
            self._draw_st(painter, sheet, analysis, layout)

    def _draw_st(self, painter: QPainter, sheet: Sheet, analysis: Analysis, layout: Layout) -> None:
        lead, recording, mode = sheet.leads[0], analysis.recording, layout.mode
        if mode is Mode.STACK:
            draw_stack(painter, sheet, analysis)
        elif mode is Mode.MAP:
            draw_map(painter, sheet, analysis)
        else:
            shade_covered(painter, sheet, sheet.box, analysis.unreadable, lead, recording.fs_hz)
        painter.setClipRect(sheet.box)
        is_coloured = mode in (Mode.STACK, Mode.MAP)
        is_roomy = sheet.box.height() >= trend_lanes.ROOMY_PX
        opacity, bar_px = 0 if is_coloured else 0.16, 3 if is_roomy else 1
        draw_episodes(painter, sheet, analysis.episodes, opacity=opacity, bar_px=bar_px)
        overview_marks.draw_set_aside(painter, sheet, analysis)
        overview_marks.draw_reference_span(painter, sheet, analysis)
        painter.setClipping(False)
        if not np.isfinite(analysis.trend.st_uv[lead]).any():
            cause = "too few clean normal beats" if recording.leads[lead].calibrated else "no unit"
            draw_remark(painter, sheet.box, f"ST is not measured: {cause}.")
        elif mode is Mode.DEVIATION:
            trend_lanes.draw_deviation(painter, sheet, analysis, self._range_uv)
        elif mode is Mode.LEVEL:
            trend_lanes.draw_level(painter, sheet, analysis)
        overview_marks.draw_shifts(painter, sheet, analysis)
        if is_roomy and not is_coloured:
            overview_marks.draw_statuses(painter, sheet, analysis)
            if layout.annotations:
                overview_marks.draw_annotated(painter, sheet, layout.annotations)


def _draw_rule(painter: QPainter, sheet: Sheet) -> None:
    painter.fillRect(
        QRectF(0, sheet.box.bottom(), sheet.box.right() + 8, 1), QColor(colours().rule)
    )


def _has_same_st(old: Analysis, new: Analysis) -> bool:
    parts = attrgetter("trend", "episodes", "unreadable", "automatic")
    return all(map(is_, parts(old), parts(new)))


def _throughout(analysis: Analysis, mode: Mode) -> list[object]:
    """What shows along the whole of a lane, such as its scale."""
    trend, spans = analysis.trend, analysis.unreadable
    parts: list[object] = [
        rate_limits_bpm(trend.rate_bpm),
        np.isfinite(trend.st_uv).any(axis=1).tolist(),
        analysis.automatic.st.reference_s,
        [column.tobytes() for column in (spans.lead, spans.start, spans.stop)],
    ]
    if mode is Mode.LEVEL:
        parts += map(trend_lanes.level_limits_uv, trend.st_uv)
    elif mode is Mode.STACK:
        parts += trend, analysis.automatic
    return parts


def _changed_s(old: Analysis, new: Analysis) -> list[float]:
    """The first and last time at which the curves differ, if they do."""
    changed = np.zeros(len(new.trend.time_s), bool)
    for was, now in zip(_curves(old), _curves(new), strict=True):
        if was is not now:
            changed |= np.atleast_2d((was != now) & ~(np.isnan(was) & np.isnan(now))).any(axis=0)
    time_s = new.trend.time_s[changed]
    return [time_s[0] - 2 * Trend.STEP_S, time_s[-1] + 2 * Trend.STEP_S] if len(time_s) else []


def _curves(analysis: Analysis) -> tuple[Floats, ...]:
    trend = analysis.trend
    return trend.rate_bpm, trend.st_uv, trend.error_uv, analysis.reference_uv
