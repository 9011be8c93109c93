"""The signs on the trends: statuses, notes, axis shifts, the reference, annotated episodes."""

from collections.abc import Iterable, Sequence

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QPainter

from workstation.gui.paper.lettering import draw_centred
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_frame, draw_line, painted_s
from workstation.gui.review.finding_bounds import boxes_of
from workstation.gui.theme import (
    NOTE_SIGNS,
    SHIFT_SIGN,
    STATUS_SIGNS,
    colours,
    plot_font,
    tint,
)
from workstation.model.analysis import Analysis
from workstation.model.episodes import AxisShift, Episode
from workstation.presentation.memo import last_result
from workstation.scoring import Reference


def on_st_lanes(analysis: Analysis) -> set[tuple[float, float, object]]:
    """The start and end of each episode and sign, with what decides its look."""
    return _on_st_lanes(analysis.episodes, analysis.set_aside, analysis.shifts)


def on_rate_lane(analysis: Analysis) -> set[tuple[float, float, object]]:
    return {(note.time_s, note.time_s, note.kind) for note in analysis.write_up.notes}


def draw_statuses(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    """Each away from the curve, which runs to the top in an elevation."""
    for episode, box in boxes_of(painter, sheet, analysis.episodes):
        top = box.bottom() - 19 if episode.peak_uv > 0 else box.top() + 3
        sign, colour = STATUS_SIGNS[episode.status], colours().statuses[episode.status]
        draw_centred(painter, box.center().x(), top + 7, sign, colour, bold=True)


def draw_set_aside(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    for _, box in boxes_of(painter, sheet, analysis.set_aside):
        draw_frame(painter, box.adjusted(0, 1, 0, -2), colours().muted, Qt.PenStyle.DotLine)


def draw_notes(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    signs = ((note.time_s, NOTE_SIGNS[note.kind]) for note in analysis.write_up.notes)
    _draw_signs(painter, sheet, signs, colours().accent)


def draw_shifts(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    signs = ((shift.time_s, SHIFT_SIGN) for shift in analysis.shifts if shift.lead in sheet.leads)
    _draw_signs(painter, sheet, signs, colours().labels["F"])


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


def _draw_signs(
    painter: QPainter, sheet: Sheet, signs: Iterable[tuple[float, str]], colour: str
) -> None:
    (start_s, end_s), y = painted_s(painter, sheet), sheet.box.top() + 6.5
    for time_s, sign in signs:
        if start_s <= time_s <= end_s:
            draw_centred(painter, sheet.x(time_s), y, sign, colour)


@last_result
def _on_st_lanes(
    episodes: Sequence[Episode], set_aside: Sequence[Episode], shifts: Sequence[AxisShift]
) -> set[tuple[float, float, object]]:
    return {
        *((e.start_s, e.end_s, (e.lead, e.status, e.peak_uv > 0)) for e in episodes),
        *((e.start_s, e.end_s, (e.lead, "possible")) for e in set_aside),
        *((shift.time_s, shift.time_s, shift.lead) for shift in shifts),
    }
