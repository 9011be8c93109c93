"""The overview's lanes as a picture, which is drawn again only where the analysis has changed."""

import math
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from enum import Enum
from operator import attrgetter, is_
from typing import Self

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtWidgets import QWidget

from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import draw_remark
from workstation.gui.clock import Clock
from workstation.gui.paper.grid import draw_time_axis
from workstation.gui.paper.marks import shade_covered
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import painted_area
from workstation.gui.review import overview_marks, trend_lanes
from workstation.gui.review.colour_trends import draw_map, draw_stack
from workstation.gui.review.finding_bounds import draw_episodes
from workstation.gui.review.rhythm_marks import bars_drawn, draw_rhythms, names_drawn
from workstation.gui.theme import colours
from workstation.model.analysis import Analysis
from workstation.model.trend import Trend
from workstation.presentation.scales import deviation_range_uv, rate_limits_bpm
from workstation.scoring import Reference

_SIGN_REACH_PX = 12
_SIGN_PX = 14
_MOST_POINTS_AT_ONCE = 20_000
_POINTS_A_PART = 45_000
_RATE = ("trend.rate_bpm",)
_ST = ("trend.st_uv", "trend.error_uv", "reference_uv")
_Mark = tuple[float, float, object]
"""The start and end of something that is drawn, with what decides its look."""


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


class OverviewPicture:
    def __init__(self, widget: QWidget) -> None:
        self._backdrop = Backdrop(widget)
        self._layout: Layout | None = None
        self.analysis: Analysis | None = None
        self.late_parts: list[QRectF] = []
        """Those that still show an earlier analysis, until each has had its turn."""
        self._remark, self._range_uv = "", 0.0
        self._throughout: object = None
        self._on_rate_lane: set[_Mark] = set()
        self._on_st_lanes: set[_Mark] = set()

    def prepared(self, analysis: Analysis, layout: Layout) -> Self:
        """A copy that shows another analysis."""
        new = copy(self)
        new._backdrop = copy(self._backdrop)
        new.of(analysis, layout, self._remark)
        return new

    def outdate_late_part(self) -> QRectF:
        part, *self.late_parts = self.late_parts
        self._backdrop.outdate(part)
        return part

    def of(self, analysis: Analysis | None, layout: Layout, remark: str) -> QImage:
        """`remark` stands in for a missing analysis."""
        old, is_same_layout = self.analysis, layout == self._layout
        # The old one is kept while it is equal, since what was made for it is found by identity.
        layout = self._layout if self._layout and is_same_layout else layout
        self.analysis, self._layout = analysis, layout
        if not analysis and remark != self._remark:
            self._remark = remark
            self._backdrop.outdate(_whole(layout))
        elif analysis and (analysis is not old or not is_same_layout):
            self._follow(old if is_same_layout else None, analysis, layout)
        if not is_same_layout:
            self.late_parts = []
        return self._backdrop.picture(self._draw, layout)

    def _follow(self, old: Analysis | None, new: Analysis, layout: Layout) -> None:
        throughout, on_rate, on_st = self._throughout, self._on_rate_lane, self._on_st_lanes
        if not (old and _has_same_st(old, new)):
            self._range_uv = deviation_range_uv(new, layout.rate.start_s, layout.rate.end_s)
            self._throughout = self._range_uv, *_throughout(new, layout.mode)
        self._on_rate_lane = names_drawn(layout.rate, new) | overview_marks.on_rate_lane(new)
        self._on_st_lanes = overview_marks.on_st_lanes(new)
        is_new_result = not old or old.automatic.st is not new.automatic.st
        if is_new_result and new.trend.st_uv.size > _MOST_POINTS_AT_ONCE:
            # Along with the other views, all the lanes of a long recording would stall the window.
            self.late_parts = [*_parts(layout, len(new.trend.time_s))]
        elif not old or throughout != self._throughout:
            self._backdrop.outdate(_whole(layout))
        else:
            on_rate = on_rate ^ self._on_rate_lane | _changed_bars(old, new)
            self._outdate([layout.rate], on_rate | _changed_curves(old, new, _RATE))
            self._outdate(layout.lanes, on_st ^ self._on_st_lanes | _changed_curves(old, new, _ST))

    def _outdate(self, lanes: Sequence[Sheet], marks: set[_Mark]) -> None:
        if marks:
            part, x = lanes[0].box.united(lanes[-1].box), lanes[0].x
            part.setLeft(x(min(mark[0] for mark in marks)) - _SIGN_REACH_PX)
            part.setRight(x(max(mark[1] for mark in marks)) + _SIGN_REACH_PX)
            self._backdrop.outdate(part)

    def _draw(self, painter: QPainter) -> None:
        assert self._layout
        layout, rate, lanes = self._layout, self._layout.rate, self._layout.lanes
        draw_time_axis(painter, lanes[-1], layout.clock)
        if not (analysis := self.analysis):
            draw_remark(painter, rate.box.united(lanes[-1].box), self._remark)
            return
        area = painted_area(painter)
        if _reaches(rate, area):
            _draw_rule(painter, rate)
            draw_rhythms(painter, rate, analysis.findings, analysis.kinds, named=True)
            trend_lanes.draw_rate(painter, rate, analysis)
            overview_marks.draw_notes(painter, rate, analysis)
        for sheet in (sheet for sheet in lanes if _reaches(sheet, area)):
            _draw_rule(painter, sheet)
            self._draw_st(painter, sheet, analysis, layout)

    def _draw_st(self, painter: QPainter, sheet: Sheet, analysis: Analysis, layout: Layout) -> None:
        lead, recording, mode = sheet.leads[0], analysis.recording, layout.mode
        if mode is Mode.STACK:
            draw_stack(painter, sheet, analysis)
        elif mode is Mode.MAP:
            draw_map(painter, sheet, analysis)
        else:
            shade_covered(painter, sheet, analysis.unreadable, recording.fs_hz)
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


def _row(sheet: Sheet) -> QRectF:
    """A lane from edge to edge, with the rule under it."""
    return QRectF(0, sheet.box.top(), sheet.right + _SIGN_REACH_PX, sheet.box.height() + 1)


def _parts(layout: Layout, point_count: int) -> Iterator[QRectF]:
    """Each lane in as many as it takes for each to be drawn quickly."""
    count = math.ceil(point_count / _POINTS_A_PART)
    for row in map(_row, (layout.rate, *layout.lanes)):
        width = row.width() / count
        yield from (QRectF(n * width, row.top(), width, row.height()) for n in range(count))


def _whole(layout: Layout) -> QRectF:
    return _row(layout.rate).united(_row(layout.lanes[-1]))


def _reaches(sheet: Sheet, area: QRectF) -> bool:
    """The signs of a low lane hang into the next."""
    top = sheet.box.top()
    return top < area.bottom() and top + max(sheet.box.height() + 1, _SIGN_PX) > area.top()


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


def _changed_bars(old: Analysis, new: Analysis) -> set[_Mark]:
    if old.findings is new.findings:
        return set()
    was, now = ({id(one): one for one in analysis.findings} for analysis in (old, new))
    gone, come = (was[key] for key in was.keys() - now), (now[key] for key in now.keys() - was)
    return bars_drawn(gone) ^ bars_drawn(come)


def _changed_curves(old: Analysis, new: Analysis, names: Iterable[str]) -> set[_Mark]:
    """For each that differs, from the first point at which it does to the last."""
    changed, margin_s = set[_Mark](), 2 * Trend.STEP_S
    for name in names:
        was, now = map(attrgetter(name), (old, new))
        if was is not now:
            differs = np.atleast_2d((was != now) & ~(np.isnan(was) & np.isnan(now))).any(axis=0)
            if len(time_s := new.trend.time_s[differs]):
                changed.add((time_s[0] - margin_s, time_s[-1] + margin_s, name))
    return changed
