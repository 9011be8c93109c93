"""A bar along the top of a sheet for each finding but ST, in its kind's colour."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QFontMetrics, QPainter

from workstation.gui.memo import last_result
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_strokes, painted_s
from workstation.gui.theme import plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Columns, Floats, Ints
from workstation.model.findings import ST, Finding, Kind

_MOST_NAMED = 6
_WIDE_FROM_PX = 3


@dataclass(frozen=True, eq=False)
class _Bars(Columns):
    """As arrays, since a week may have thousands. The worst come first."""

    kind: Ints
    """Its place among the analysis's kinds."""
    start_s: Floats
    end_s: Floats
    counts: Bools

    def between(self, start_s: float, end_s: float) -> "_Bars":
        return self[(self.start_s <= end_s) & (self.end_s >= start_s)]

    def by_kind(self, analysis: Analysis) -> Iterator[tuple[Kind, "_Bars"]]:
        kinds = [*analysis.kinds.values()]
        for place in np.flatnonzero(np.bincount(self.kind)):
            yield kinds[place], self[self.kind == place]


def draw_rhythms(
    painter: QPainter, sheet: Sheet, analysis: Analysis, *, named: bool = False
) -> None:
    """A finding that is only possible has a thin bar."""
    shown, top = (
        _bars(analysis.findings, analysis.kinds).between(*painted_s(painter, sheet)),
        sheet.box.top(),
    )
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
    return _looks(_bars(analysis.findings, analysis.kinds)) | names


def _names(sheet: Sheet, analysis: Analysis) -> list[tuple[Kind, QRectF]]:
    """The worst few of each kind are named, where that covers no other name."""
    shown = _bars(analysis.findings, analysis.kinds).between(sheet.start_s, sheet.end_s)
    metrics = QFontMetrics(plot_font())
    names: list[tuple[Kind, QRectF]] = []
    for number, kind in enumerate(analysis.kinds.values()):
        start_s = shown.start_s[shown.counts & (shown.kind == number)][:_MOST_NAMED]
        width = metrics.horizontalAdvance(kind.title) + 6
        for x in sheet.x(start_s).tolist():
            place = QRectF(max(x, sheet.left) + 3, sheet.box.top() + 1, width, 14)
            if place.right() <= sheet.right and not any(place.intersects(p) for _, p in names):
                names.append((kind, place))
    return names


@last_result
def _bars(findings: Sequence[Finding], kinds: Mapping[str, Kind]) -> _Bars:
    places = {name: place for place, name in enumerate(kinds)}
    shown = [one for one in findings if one.kind != ST.name and one.status != "rejected"]
    return _Bars(
        np.array([places[one.kind] for one in shown], int),
        np.array([one.start_s for one in shown], float),
        np.array([one.end_s for one in shown], float),
        np.array([one.urgency != "possible" for one in shown], bool),
    )


@last_result
def _looks(bars: _Bars) -> set[tuple[float, float, object]]:
    kind, start_s, end_s, counts = (column.tolist() for column in bars.arrays().values())
    return set(zip(start_s, end_s, zip(kind, counts, strict=True), strict=True))
