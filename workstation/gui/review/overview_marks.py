"""The small signs on the trends: notes, axis shifts, the reference span, annotated episodes."""

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QPainter

from workstation.gui.paper.marks import visible
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.traces import draw_line, draw_strokes
from workstation.gui.review.episode_bounds import boxes_of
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
from workstation.scoring import Reference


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


def draw_rhythm(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    """A long tick for each V run and a short one for each pause, named where there is room."""
    painter.setFont(plot_font())
    events = [event for event in analysis.events if event.kind in ("v-run", "pause")]
    times_s = np.array([event.start_s for event in events])
    shown, top = visible(sheet, times_s), sheet.box.top()
    x, is_run = sheet.x(times_s[shown]), np.array([e.kind == "v-run" for e in events[shown]], bool)
    has_room = np.diff(x, append=sheet.box.right()) > 44
    for chosen, name, label, length in (~is_run, "Pause", "S", 5), (is_run, "V run", "V", 10):
        draw_strokes(painter, x[chosen], top + 1, top + length, colours().labels[label])
        for left in x[chosen & has_room]:
            painter.drawText(QRectF(left + 3, top - 1, 44, 13), 0, name)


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
