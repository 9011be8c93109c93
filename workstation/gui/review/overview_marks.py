"""The signs on the trends: rhythms, notes, axis shifts, the reference, annotated episodes."""

from functools import lru_cache

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QPainter

from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.traces import draw_line, draw_strokes
from workstation.gui.review.finding_bounds import boxes_of
from workstation.gui.theme import (
    NOTE_SIGNS,
    SHIFT_SIGN,
    STATUS_SIGNS,
    colours,
    pen,
    plot_font,
    tint,
)
from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats
from workstation.model.findings import ST, Finding, Kind
from workstation.scoring import Reference

_MOST_NAMED = 6


def draw_statuses(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    """Each away from the curve, which runs to the top in an elevation."""
    painter.setFont(plot_font(bold=True))
    for episode, box in boxes_of(sheet, analysis.episodes):
        painter.setPen(QColor(colours().statuses[episode.status]))
        top = box.bottom() - 19 if episode.peak_uv > 0 else box.top() + 3
        place = QRectF(box.center().x() - 8, top, 16, 14)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, STATUS_SIGNS[episode.status])


def draw_set_aside(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    painter.setPen(pen(colours().muted, Qt.PenStyle.DotLine))
    for _, box in boxes_of(sheet, analysis.set_aside):
        painter.drawRect(box.adjusted(0, 1, 0, -2))


def draw_rhythms(
    painter: QPainter, sheet: Sheet, analysis: Analysis, *, named: bool = False
) -> None:
    """A bar along the top for each finding but ST, in its kind's colour; thin if only possible."""
    painter.setFont(plot_font())
    top, taken = sheet.box.top(), list[QRectF]()
    for kind, findings, bounds_s, counts in _by_kind(analysis):
        shown = np.flatnonzero((bounds_s[0] <= sheet.end_s) & (bounds_s[1] >= sheet.start_s))
        left, right = sheet.x(bounds_s[:, shown]).clip(sheet.box.left(), sheet.box.right())
        is_wide, height = right - left >= 3, np.where(counts[shown], 9.0, 3.0)
        draw_strokes(painter, left[~is_wide], top, top + height[~is_wide], kind.colour)
        for n in shown[is_wide]:
            box = sheet.span(findings[n].start_s, findings[n].end_s)
            painter.fillRect(box, tint(kind.colour, (0.16 if named else 0.05) * int(counts[n])))
            box.setHeight(3 if counts[n] else 1)
            painter.fillRect(box, QColor(kind.colour))
        # The worst few of each kind are named, where that covers no other name.
        for x in left[counts[shown]][:_MOST_NAMED] if named else ():
            place = QRectF(
                x + 3, top + 1, painter.fontMetrics().horizontalAdvance(kind.title) + 6, 14
            )
            if place.right() <= sheet.box.right() and not any(map(place.intersects, taken)):
                taken.append(place)
                painter.setPen(QColor(kind.colour))
                painter.drawText(place, 0, kind.title)


@lru_cache(maxsize=1)
def _by_kind(analysis: Analysis) -> list[tuple[Kind, list[Finding], Floats, Bools]]:
    """With the bounds and whether each counts as arrays, since a day may have thousands."""
    kinds = []
    for name, kind in analysis.kinds.items():
        own = [f for f in analysis.findings if f.kind == name != ST.name and f.status != "rejected"]
        if own:
            bounds_s = np.array([(one.start_s, one.end_s) for one in own]).T
            kinds.append((kind, own, bounds_s, np.array([one.counts for one in own])))
    return kinds


def draw_notes(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    for note in analysis.write_up.notes:
        _draw_sign(painter, sheet, note.time_s, NOTE_SIGNS[note.kind], colours().accent)


def draw_shifts(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    for shift in analysis.shifts:
        if shift.lead in sheet.leads:
            _draw_sign(painter, sheet, shift.time_s, SHIFT_SIGN, colours().labels["F"])


def draw_reference_span(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    if (span_s := analysis.automatic.st.reference_s) and sheet.shows(*span_s):
        box, colour = sheet.span(*span_s), colours().reference
        box.setWidth(max(box.width(), 3))
        painter.fillRect(box, QBrush(tint(colour, 0.6), Qt.BrushStyle.Dense6Pattern))
        if box.height() >= 30:
            painter.setFont(plot_font())
            painter.setPen(QColor(colour))
            painter.drawText(QRectF(box.left() + 2, box.top(), 80, 14), 0, "Reference")


def draw_annotated(painter: QPainter, sheet: Sheet, reference: Reference) -> None:
    """A bracket under each episode that the record's own annotations mark."""
    y = sheet.box.bottom() - np.array([6, 1.5, 1.5, 6])
    for episode in reference.episodes:
        if episode.lead in sheet.leads and sheet.shows(episode.start_s, episode.end_s):
            box = sheet.span(episode.start_s, episode.end_s)
            x = np.repeat([box.left(), box.right()], 2)
            draw_line(painter, x, y, colours().muted, bold=True)


def _draw_sign(painter: QPainter, sheet: Sheet, time_s: float, sign: str, colour: str) -> None:
    if sheet.shows(time_s, time_s):
        painter.setFont(plot_font())
        painter.setPen(QColor(colour))
        place = QRectF(sheet.x(time_s) - 8, sheet.box.top(), 16, 13)
        painter.drawText(place, Qt.AlignmentFlag.AlignCenter, sign)
