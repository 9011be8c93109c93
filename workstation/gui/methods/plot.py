"""Curves in a ruled box, with their legend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPolygonF

from workstation import wording
from workstation.gui.paper.strokes import draw_line
from workstation.gui.plotting import CENTRE, LINE_PX, RIGHT, Scale, write
from workstation.gui.theme import colours, pen, plot_font, tint
from workstation.model.arrays import Floats
from workstation.model.explanation import Curve

Range = tuple[float, float]

GUTTER_PX = 50
_MARKER_PX = 4.5
_MARKER_CORNERS = (12, 4, 3, 5)
_KEY_PX = 16
_FARTHEST_PX = 1e5


@dataclass(frozen=True)
class Plot:
    painter: QPainter
    box: QRectF
    across: Range
    up: Range

    @property
    def x(self) -> Scale:
        return Scale(self.across, (self.box.left(), self.box.right()))

    @property
    def y(self) -> Scale:
        return Scale(self.up, (self.box.bottom(), self.box.top()))

    def rule_up(self, *, numbered: bool = True) -> None:
        box, theme = self.box, colours()
        apart_px = min(26, max(box.height() / 4, 13))
        for tick, text in _labelled(self.y.ticks(apart_px)) if numbered else ():
            y = round(self.y(tick))
            self.painter.fillRect(QRectF(box.left(), y, box.width(), 1), _rule_colour(tick))
            write(self.painter, QRectF(box.left() - 50, y - 8, 46, 16), text, theme.muted, RIGHT)
        self.painter.setPen(pen(theme.rule))
        self.painter.drawRect(box.toRect())

    def name_up(self, title: str) -> None:
        self.painter.save()
        self.painter.translate(self.box.left() - GUTTER_PX - 4, self.box.center().y())
        self.painter.rotate(-90)
        write(self.painter, QRectF(-200, 0, 400, LINE_PX), title, colours().muted, CENTRE)
        self.painter.restore()

    def rule_across(self, title: str) -> None:
        """It takes two lines under the box."""
        box, muted = self.box, colours().muted
        for tick, text in _labelled(self.x.ticks(48)):
            x = round(self.x(tick))
            self.painter.fillRect(QRectF(x, box.top(), 1, box.height()), _rule_colour(tick))
            write(self.painter, QRectF(x - 30, box.bottom() + 1, 60, LINE_PX), text, muted, CENTRE)
        under = QRectF(box.left() - 40, box.bottom() + LINE_PX, box.width() + 48, LINE_PX)
        write(self.painter, under, title, muted, CENTRE)

    def draw(self, curves: Sequence[Curve]) -> None:
        """In the colours and with the markers that `draw_heading` gives them."""
        for curve, colour, corners in _styled(curves):
            self.draw_in(
                curve, colour, corners, bold=curve.style == "line" and curve is not curves[0]
            )

    def draw_in(
        self, curve: Curve, colour: str, corners: int = _MARKER_CORNERS[0], *, bold: bool = False
    ) -> None:
        x, y = np.clip([self.x(curve.x), self.y(curve.y)], -_FARTHEST_PX, _FARTHEST_PX)
        y[~(np.isfinite(curve.x) & np.isfinite(curve.y))] = np.nan
        self.painter.save()
        self.painter.setClipRect(self.box)
        if curve.style == "points":
            places = np.unique(np.rint(np.column_stack([x, y])[np.isfinite(y)]), axis=0)
            size_px = _MARKER_PX if len(places) < self.box.width() / 4 else 2
            for place in places.tolist():
                _draw_marker(self.painter, QPointF(*place), colour, corners, size_px)
        else:
            draw_line(self.painter, x, y, colour, _pen_style(curve), bold=bold)
        self.painter.restore()


def heading_lines(title: str, curves: Sequence[Curve], width: float, painter: QPainter) -> int:
    return 1 + max((line for line, _ in _key_places(title, curves, width, painter)), default=0)


def draw_heading(painter: QPainter, box: QRectF, title: str, curves: Sequence[Curve]) -> None:
    """The title, then a key to the curves, on as many lines as `heading_lines` says."""
    write(
        painter,
        QRectF(box.left(), box.top(), box.width(), LINE_PX),
        title,
        colours().text,
        bold=True,
    )
    places = _key_places(title, curves, box.width(), painter)
    for (curve, colour, corners), (line, offset) in zip(_styled(curves), places, strict=False):
        left, y = box.left() + offset, box.top() + (line + 0.5) * LINE_PX
        if curve.style == "points":
            _draw_marker(painter, QPointF(left + _KEY_PX - 5, y), colour, corners, _MARKER_PX)
        else:
            ends = np.array([left, left + _KEY_PX])
            draw_line(painter, ends, np.full(2, y), colour, _pen_style(curve), bold=True)
        place = QRectF(left + _KEY_PX + 4, y - LINE_PX / 2, box.width(), LINE_PX)
        write(painter, place, curve.name, colours().muted)


def range_of(values: Sequence[Floats], padding: float = 0.08) -> Range:
    known = np.concatenate([np.empty(0), *values])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    is_level = high - low <= 1e-6 * max(abs(low), abs(high), 1e-6)
    room = max(abs(high) / 2, 0.5) if is_level else padding * (high - low)
    return low - room, high + room


def _key_places(
    title: str, curves: Sequence[Curve], width: float, painter: QPainter
) -> list[tuple[int, float]]:
    """The line and the offset of each curve's entry. A curve on its own needs none."""
    painter.setFont(plot_font(bold=True))
    line, offset = 0, painter.fontMetrics().horizontalAdvance(title) + 14.0
    painter.setFont(plot_font())
    places = []
    for curve in curves if len(curves) > 1 else ():
        needed = _KEY_PX + 4 + painter.fontMetrics().horizontalAdvance(curve.name)
        if offset + needed > width:
            line, offset = line + 1, 0.0
        places.append((line, offset))
        offset += needed + 10
    return places


def _styled(curves: Sequence[Curve]) -> list[tuple[Curve, str, int]]:
    """Each curve with its colour and marker. A first line is the signal, in the trace's colour."""
    theme = colours()
    hues = (*theme.series, theme.statuses["detected"], theme.muted)
    styled, hue, marker = [], 0, 0
    for n, curve in enumerate(curves):
        is_signal = n == 0 and curve.style == "line"
        colour = theme.trace if is_signal else hues[hue % len(hues)]
        styled.append((curve, colour, _MARKER_CORNERS[marker % len(_MARKER_CORNERS)]))
        hue, marker = hue + (not is_signal), marker + (curve.style == "points")
    return styled


def _draw_marker(painter: QPainter, at: QPointF, colour: str, corners: int, size_px: float) -> None:
    radius = size_px * (0.85 if corners > 5 else 1.15)
    angles = (math.tau * n / corners for n in range(corners))
    outline = [at + QPointF(radius * math.sin(a), -radius * math.cos(a)) for a in angles]
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawPolygon(QPolygonF(outline))
    painter.restore()


def _pen_style(curve: Curve) -> Qt.PenStyle:
    return Qt.PenStyle.DashLine if curve.style == "dashed" else Qt.PenStyle.SolidLine


def _rule_colour(tick: float) -> QColor:
    return tint(colours().muted, 0.4 if tick == 0 else 0.12)


def _labelled(ticks: Sequence[float]) -> list[tuple[float, str]]:
    step = ticks[1] - ticks[0] if len(ticks) > 1 else abs(next(iter(ticks), 0)) or 1
    decimals = max(-math.floor(math.log10(step) + 1e-6), 0)
    return [(tick, wording.number(tick, decimals=decimals)) for tick in ticks]
