"""A bar along the top of a sheet for each finding but ST, in its kind's colour."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QFontMetrics, QPainter

from workstation.gui.memo import last_result
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_strokes, painted_s
from workstation.gui.theme import plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Columns, Floats, Texts
from workstation.model.findings import ST, Finding, Kind

_MOST_NAMED = 6
_WIDE_FROM_PX = 3


@dataclass(frozen=True, eq=False)
class _Bars(Columns):
    """As arrays, since a week may have thousands. The worst come first."""

    kind: Texts
    start_s: Floats
    end_s: Floats
    counts: Bools

    def between(self, start_s: float, end_s: float) -> "_Bars":
        return self[(self.start_s <= end_s) & (self.end_s >= start_s)]

    def by_kind(self, analysis: Analysis) -> Iterator[tuple[Kind, "_Bars"]]:
        present = set(self.kind.tolist())
        for name in (name for name in analysis.kinds if name in present):
            yield analysis.kinds[name], self[self.kind == name]


def draw_rhythms(
    painter: QPainter, sheet: Sheet, analysis: Analysis, *, named: bool = False
) -> None:
    """A finding that is only possible has a thin bar."""
    shown, top = _bars(analysis.findings).between(*painted_s(painter, sheet)), sheet.box.top()
    for kind, bars in shown.by_kind(analysis):
        left, right = sheet.x(np.array([bars.start_s, bars.end_s])).clip(sheet.left, sheet.right)
        is_wide, height = right - left >= _WIDE_FROM_PX, np.where(bars.counts, 9.0, 3.0)
        draw_strokes(painter, left[~is_wide], top, top + height[~is_wide], kind.colour)
        for n in np.flatnonzero(is_wide):
            box = sheet.span(bars.start_s[n], bars.end_s[n])
            if bars.counts[n]:
                painter.fillRect(box, tint(kind.colour, 0.16 if named else 0.05))
            box.setHeight(3 if bars.counts[n] else 1)
            painter.fillRect(box, QColor(kind.colour))
    if named:
        painter.setFont(plot_font())
        for kind, place in _names(sheet, analysis):
            painter.setPen(QColor(kind.colour))
            painter.drawText(place, 0, kind.title)


def rhythms_drawn(sheet: Sheet, analysis: Analysis) -> set[tuple[float, float, object]]:
    """The start and end of each bar and name, with what decides its look."""
    names = {
        (sheet.time_at(place.left()), sheet.time_at(place.right()), kind.title)
        for kind, place in _names(sheet, analysis)
    }
    return _looks(analysis.findings) | names


def _names(sheet: Sheet, analysis: Analysis) -> list[tuple[Kind, QRectF]]:
    """The worst few of each kind are named, where that covers no other name."""
    shown = _bars(analysis.findings).between(sheet.start_s, sheet.end_s)
    metrics = QFontMetrics(plot_font())
    names: list[tuple[Kind, QRectF]] = []
    for kind, bars in shown[shown.counts].by_kind(analysis):
        width = metrics.horizontalAdvance(kind.title) + 6
        for x in sheet.x(bars.start_s[:_MOST_NAMED]).tolist():
            place = QRectF(max(x, sheet.left) + 3, sheet.box.top() + 1, width, 14)
            if place.right() <= sheet.right and not any(place.intersects(p) for _, p in names):
                names.append((kind, place))
    return names


@last_result
def _bars(findings: Sequence[Finding]) -> _Bars:
    shown = [one for one in findings if one.kind != ST.name and one.status != "rejected"]
    return _Bars(
        np.array([one.kind for one in shown], str),
        np.array([one.start_s for one in shown], float),
        np.array([one.end_s for one in shown], float),
        np.array([one.urgency != "possible" for one in shown], bool),
    )


@last_result
def _looks(findings: Sequence[Finding]) -> set[tuple[float, float, object]]:
    kind, start_s, end_s, counts = (column.tolist() for column in _bars(findings).arrays().values())
    return set(zip(start_s, end_s, zip(kind, counts, strict=True), strict=True))
