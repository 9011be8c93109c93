"""Drawing the trends: one lane for the heart rate, and one for each lead's ST."""

import math
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation import wording
from workstation.gui.paper.bands import draw_bands
from workstation.gui.paper.marks import visible
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import (
    draw_line,
    draw_rules,
    draw_strokes,
    painted_area,
    pixel_columns,
    pixel_ratio,
)
from workstation.gui.theme import colours, plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, Ints
from workstation.presentation.scales import rate_limits_bpm
from workstation_native import Kernels

_C = Kernels(__file__)
_EPISODE_UV = 100.0
_PADDING_PX = 4
_SOLID = Qt.PenStyle.SolidLine
ROOMY_PX = 30
"""A lower lane has its curve, and no scale or signs."""


@dataclass(frozen=True, eq=False)
class Series:
    """A curve in pixels. Where points crowd: their mean, with the extremes so no peak is lost."""

    x: Floats
    y: Floats
    extremes_y: tuple[Floats, Floats] | None = None


class Lane:
    """A sheet with a range of values up it."""

    def __init__(self, painter: QPainter, sheet: Sheet, low: float, high: float) -> None:
        self._painter, self._sheet, self._low, self._high = painter, sheet, low, high
        padding = min(_PADDING_PX, sheet.box.height() / 12)
        self._box = sheet.box.adjusted(0, padding, 0, -padding)
        self._columns = pixel_columns(painter, sheet.left, sheet.right)

    def y(self, values: Floats | float) -> Floats:
        top, bottom = self._box.top(), self._box.bottom()
        px_per_unit = (bottom - top) / (self._high - self._low)
        y = bottom + self._low * px_per_unit - values * px_per_unit
        return np.minimum(np.maximum(y, top), bottom)

    def guide(self, value: float, colour: str, style: Qt.PenStyle) -> None:
        sheet = self._sheet
        line = QRectF(sheet.left, round(float(self.y(value))), sheet.box.width(), 0)
        draw_rules(self._painter, [line], colour, style)

    def scale(self, low: str, high: str) -> None:
        """The values at its foot and its head, in the gutter."""
        is_painted = painted_area(self._painter).left() < self._sheet.left
        if is_painted and self._sheet.box.height() >= ROOMY_PX:
            self._painter.setFont(plot_font())
            self._painter.setPen(QColor(colours().muted))
            gutter = QRectF(
                0, self._sheet.box.top(), self._box.left() - 4, self._sheet.box.height()
            )
            for text, end in (high, Qt.AlignmentFlag.AlignTop), (low, Qt.AlignmentFlag.AlignBottom):
                self._painter.drawText(gutter, end | Qt.AlignmentFlag.AlignRight, text)

    def series(self, time_s: Floats, values: Floats) -> Series:
        points, edges = self._points(time_s)
        if edges is None:
            return Series(self._sheet.x(time_s[points]), self.y(values[points]))
        y, top_y, bottom_y = self.y(_by_column(values[points], edges))
        return Series(self._columns, y, (top_y, bottom_y))

    def curve(
        self, time_s: Floats, values: Floats, colour: str, style: Qt.PenStyle = _SOLID
    ) -> None:
        self.stroke(self.series(time_s, values), colour, style)

    def stroke(self, series: Series, colour: str, style: Qt.PenStyle = _SOLID) -> None:
        self._painter.save()
        self._painter.setClipRect(self._sheet.box)
        if series.extremes_y:
            draw_bands(self._painter, series.x, *series.extremes_y, tint(colour, 0.25))
        draw_line(self._painter, series.x, series.y, colour, style)
        self._painter.restore()

    def uncertainty(self, time_s: Floats, values: Floats, error: Floats) -> None:
        """A band of two standard errors to either side."""
        points, edges = self._points(time_s)
        limits = values[points] + np.array([[2], [-2]], np.float32) * error[points]
        if edges is not None:
            columns = self._columns
            top, bottom = (self.y(_by_column(limit, edges)[0]) for limit in limits)
        elif len(x := self._sheet.x(time_s[points])) > 1:
            columns = self._columns_along(x)
            top, bottom = (np.interp(columns, x, y) for y in self.y(limits))
        else:
            return
        draw_bands(self._painter, columns, top, bottom, tint(colours().muted, 0.3))

    def fill(self, series: Series, level_y: Floats) -> None:
        """Between a curve and its level: one colour above it, and another below."""
        if len(series.x) < 2:
            return
        level_y, theme = np.broadcast_to(level_y, series.x.shape), colours()
        if series.extremes_y:
            columns, (top, bottom) = series.x, series.extremes_y
        else:
            columns = self._columns_along(series.x)
            top = bottom = np.interp(columns, series.x, series.y)
            level_y = np.interp(columns, series.x, level_y)
        for edge, side, colour in (top, -1, theme.elevation), (bottom, 1, theme.depression):
            past = side * (edge - level_y) > 0.5
            draw_strokes(self._painter, columns[past], level_y[past], edge[past], tint(colour, 0.5))

    def _columns_along(self, x: Floats) -> Floats:
        return self._columns[(self._columns >= x[0]) & (self._columns <= x[-1])]

    def _points(self, time_s: Floats) -> tuple[slice, Ints | None]:
        """Those to draw and, where they crowd, where among them each column of pixels begins."""
        sheet, columns, ratio = self._sheet, self._columns, pixel_ratio(self._painter)
        shown = visible(sheet, time_s)
        if shown.stop - shown.start <= 2 * sheet.box.width() * ratio or not len(columns):
            return slice(max(shown.start - 1, 0), shown.stop + 1), None
        edges_x = columns[0] + (np.arange(len(columns) + 1) - 0.25) / ratio
        edges = time_s.searchsorted(sheet.start_s + (edges_x - sheet.left) / sheet.px_per_s)
        return slice(edges[0], edges[-1]), edges - edges[0]


def _by_column(values: Floats, edges: Ints) -> Floats:
    """The mean, highest and lowest in each; NaN in a column that has no known value."""
    _C.sum_up_columns(values, edges, columns := np.empty((3, len(edges) - 1), np.float32))
    return columns


def draw_rate(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    rate_bpm, theme = analysis.trend.rate_bpm, colours()
    low, high = rate_limits_bpm(rate_bpm)
    lane = Lane(painter, sheet, low, high)
    lane.scale(f"{low}", f"{high} bpm")
    lane.curve(analysis.trend.time_s, rate_bpm, theme.text)


def draw_deviation(painter: QPainter, sheet: Sheet, analysis: Analysis, range_uv: float) -> None:
    """About a straight line, which is the reference level."""
    lane, theme = Lane(painter, sheet, -range_uv, range_uv), colours()
    lead, trend = sheet.leads[0], analysis.trend
    deviation = lane.series(trend.time_s, analysis.deviation_uv[lead])
    lane.scale(_mm(-range_uv), f"{_mm(range_uv)} mm")
    if sheet.box.height() >= ROOMY_PX:
        for level_uv in -_EPISODE_UV, _EPISODE_UV:
            lane.guide(level_uv, theme.rule, Qt.PenStyle.DotLine)
        lane.guide(0, theme.reference, Qt.PenStyle.DashLine)
        lane.uncertainty(trend.time_s, analysis.deviation_uv[lead], trend.error_uv[lead])
    lane.fill(deviation, lane.y(0))
    lane.stroke(deviation, theme.text if sheet.box.height() >= ROOMY_PX else theme.muted)


def draw_level(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    """Against the PR segment, with the reference level as it runs."""
    lead, time_s, theme = sheet.leads[0], analysis.trend.time_s, colours()
    level_uv, reference_uv = analysis.trend.st_uv[lead], analysis.reference_uv[lead]
    low, high = level_limits_uv(level_uv)
    lane = Lane(painter, sheet, low, high)
    lane.scale(_mm(low), f"{_mm(high)} mm")
    lane.guide(0, theme.rule, _SOLID)
    level, reference = lane.series(time_s, level_uv), lane.series(time_s, reference_uv)
    lane.uncertainty(time_s, level_uv, analysis.trend.error_uv[lead])
    lane.fill(level, reference.y)
    lane.stroke(reference, theme.reference, Qt.PenStyle.DashLine)
    lane.stroke(level, theme.text)


def level_limits_uv(level_uv: Floats) -> tuple[int, int]:
    low, high = np.fmin.reduce(level_uv, initial=-100), np.fmax.reduce(level_uv, initial=100)
    return 100 * math.floor(low / 100), 100 * math.ceil(high / 100)


def _mm(level_uv: float) -> str:
    return wording.number(
        level_uv / wording.UV_PER_MM, decimals=int(level_uv % 100 > 0), signed=True
    )
