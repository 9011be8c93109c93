"""A bar along the top of a sheet for each finding but ST, in its kind's colour."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter

from workstation.gui.memo import last_result
from workstation.gui.paper.lettering import draw_centred, laid_out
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

    def rows(self) -> Iterator[tuple[int, float, float, bool]]:
        columns = self.kind.tolist(), self.start_s.tolist(), self.end_s.tolist()
        return zip(*columns, self.counts.tolist(), strict=True)


def draw_rhythms(
    painter: QPainter, sheet: Sheet, analysis: Analysis, *, named: bool = False
) -> None:
    """A finding that is only possible has a thin bar."""
    shown, top = (
        _bars(analysis.findings, analysis.kinds).between(*painted_s(painter, sheet)),
        sheet.box.top(),
    )
    left, right = sheet.x(np.array([shown.start_s, shown.end_s])).clip(sheet.left, sheet.right)
    is_wide, kinds = right - left >= _WIDE_FROM_PX, [*analysis.kinds.values()]
    for number, start_s, end_s, counts in sorted(shown[is_wide].rows()):
        box, colour = sheet.span(start_s, end_s), kinds[number].colour
        if counts:
            painter.fillRect(box, tint(colour, 0.16 if named else 0.05))
        box.setHeight(3 if counts else 1)
        painter.fillRect(box, QColor(colour))
    for number in np.flatnonzero(np.bincount(shown.kind[~is_wide])).tolist():
        own = (shown.kind == number) & ~is_wide
        foot = top + np.where(shown.counts[own], 9.0, 3.0)
        draw_strokes(painter, left[own], top, foot, kinds[number].colour)
    if named:
        for kind, place in _names(sheet, analysis):
            draw_centred(painter, place.center().x() - 3, top + 8, kind.title, kind.colour)


def rhythms_drawn(sheet: Sheet, analysis: Analysis) -> set[tuple[float, float, object]]:
    """The start and end of each bar and name, with what decides its look."""
    names = {
        (sheet.time_at(place.left()), sheet.time_at(place.right()), kind.title)
        for kind, place in _names(sheet, analysis)
    }
    return _looks(_bars(analysis.findings, analysis.kinds)) | names


def _names(sheet: Sheet, analysis: Analysis) -> list[tuple[Kind, QRectF]]:
    return _placed_names(_bars(analysis.findings, analysis.kinds), analysis.kinds, sheet)


@last_result
def _placed_names(
    bars: _Bars, kinds: Mapping[str, Kind], sheet: Sheet
) -> list[tuple[Kind, QRectF]]:
    """The worst few of each kind are named, where that covers no other name."""
    shown = bars.between(sheet.start_s, sheet.end_s)
    names: list[tuple[Kind, QRectF]] = []
    for number, kind in enumerate(kinds.values()):
        start_s = shown.start_s[shown.counts & (shown.kind == number)][:_MOST_NAMED]
        width = laid_out(kind.title, plot_font())[1] + 6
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
    return {(start_s, end_s, (kind, counts)) for kind, start_s, end_s, counts in bars.rows()}
