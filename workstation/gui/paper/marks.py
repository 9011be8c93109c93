"""What is written on ECG paper beside the traces: beats, unreadable spans and captions."""

from collections.abc import Mapping

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QBrush, QColor, QPainter

from workstation.gui.paper.lettering import draw_centred, laid_out
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_strokes, pixel_columns
from workstation.gui.theme import colours, pen, plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats, Texts
from workstation.model.beats import LABELS, has_label
from workstation.model.spans import Spans, covered_before
from workstation.presentation.memo import last_result

ROW_PX = 16
"""The height of a row of beat labels."""
LETTERS_FROM_PX_PER_S = 24.0
_MOST_SPANS_WITH_REASONS = 40
_TICKS_PX = {"Q": 4, "F": 4, "S": 7, "V": 12}


def visible(sheet: Sheet, times_s: Floats) -> slice:
    """Which of some ordered times lie on a sheet."""
    return slice(*times_s.searchsorted((sheet.start_s, sheet.end_s)).tolist())


def draw_beats(painter: QPainter, sheet: Sheet, analysis: Analysis) -> None:
    """The top row: labels, underlined where they are the reviewer's, and the intervals."""
    times_s, beats = analysis.beat_times_s, analysis.beats
    draw_intervals(painter, sheet, 1, times_s, beats.rr_s)
    draw_beat_labels(painter, sheet, 1, times_s, beats.label, analysis.corrected)


def highlight_beat(painter: QPainter, sheet: Sheet, time_s: float) -> None:
    if sheet.px_per_s >= LETTERS_FROM_PX_PER_S:
        half, accent = max(0.06 * sheet.px_per_s, 8), colours().accent
        for bottom, opacity in (sheet.box.bottom(), 0.1), (ROW_PX + 1, 0.2):
            painter.fillRect(
                QRectF(sheet.x(time_s) - half, 0, 2 * half, bottom), tint(accent, opacity)
            )


def draw_beat_labels(
    painter: QPainter,
    sheet: Sheet,
    top: float,
    times_s: Floats,
    labels: Texts,
    underlined: Bools | None = None,
) -> None:
    """A row of letters. Where they would crowd, a tick for each beat that is not normal."""
    shown, theme = visible(sheet, times_s), colours()
    if sheet.px_per_s < LETTERS_FROM_PX_PER_S:
        _draw_ticks(painter, sheet, top + 14, _odd_beats_s(times_s, labels))
        return
    every_x, letters, middle = sheet.x(times_s[shown]), labels[shown].tolist(), top + ROW_PX / 2
    for label in (label for label in LABELS if label in letters):
        laid, width, height = laid_out(label, font := plot_font(bold=label != "N"))
        painter.setFont(font)
        painter.setPen(pen(theme.labels[label]))
        for x, letter in zip(every_x.tolist(), letters, strict=True):
            if letter == label:
                painter.drawStaticText(QPointF(x - width / 2, middle - height / 2), laid)
    for n in underlined[shown].nonzero()[0] if underlined is not None else ():
        line = QRectF(every_x[n] - 5, top + ROW_PX - 2, 10, 2)
        painter.fillRect(line, QColor(theme.labels[letters[n]]))


def _draw_ticks(painter: QPainter, sheet: Sheet, foot: float, odd_s: Mapping[str, Floats]) -> None:
    x = np.arange(round(sheet.left), round(sheet.right) + 2, dtype=float)
    edges_s = sheet.start_s + (x - 0.5 - sheet.left) / sheet.px_per_s
    for label, height in _TICKS_PX.items():
        before = odd_s[label].searchsorted(edges_s)
        colour = colours().labels[label]
        draw_strokes(painter, x[:-1][before[1:] > before[:-1]], foot - height, foot, colour)


@last_result
def _odd_beats_s(times_s: Floats, labels: Texts) -> dict[str, Floats]:
    return {label: times_s[has_label(labels, label)] for label in _TICKS_PX}


def draw_odd_beats(painter: QPainter, sheet: Sheet, times_s: Floats, labels: Texts) -> None:
    """On a small trace: a tint behind each, and its letter above where there is room."""
    painter.setFont(plot_font(bold=True))
    free_from_x = 0.0
    for time_s, label in zip(times_s.tolist(), labels.tolist(), strict=True):
        colour, box = colours().labels[label], sheet.span(time_s - 0.12, time_s + 0.16)
        painter.fillRect(box.adjusted(0, 1, 0, -1), tint(colour, 0.16))
        if box.left() >= free_from_x:
            painter.setPen(QColor(colour))
            place = QRectF(box.center().x() - 6, box.top() - 1, 12, 13)
            painter.drawText(place, Qt.AlignmentFlag.AlignCenter, label)
            free_from_x = box.left() + 9


def draw_intervals(
    painter: QPainter, sheet: Sheet, top: float, times_s: Floats, rr_s: Floats
) -> None:
    """Each RR interval in ms, between its beats, where there is room."""
    if sheet.px_per_s < LETTERS_FROM_PX_PER_S:
        return
    shown = visible(sheet, times_s)
    painter.setFont(font := plot_font())
    painter.setPen(tint(colours().muted, 0.85))
    for x, interval_s in zip(sheet.x(times_s[shown]).tolist(), rr_s[shown].tolist(), strict=True):
        text, width, height = laid_out(f"{1000 * interval_s:.0f}", font)
        room = interval_s * sheet.px_per_s
        if room >= width + 14 and x - room / 2 > sheet.left + 16:
            painter.drawStaticText(
                QPointF(x - (room + width) / 2, top + (ROW_PX - height) / 2), text
            )


def draw_unreadable(painter: QPainter, sheet: Sheet, spans: Spans, fs_hz: float) -> None:
    """Hatched, each with its reason where there is room."""
    near = (spans.start <= sheet.end_s * fs_hz) & (spans.stop > sheet.start_s * fs_hz)
    if not (count := np.count_nonzero(near)):
        return
    if count > _MOST_SPANS_WITH_REASONS:
        shade_covered(painter, sheet, spans, fs_hz)
        return
    columns, theme = (column.tolist() for column in spans[near].arrays().values()), colours()
    for lead, start, stop, reason in zip(*columns, strict=True):
        if lead in sheet.leads:
            box = sheet.span(start / fs_hz, stop / fs_hz, lead)
            painter.fillRect(box, tint(theme.muted, 0.14))
            painter.fillRect(box, QBrush(tint(theme.muted, 0.3), Qt.BrushStyle.BDiagPattern))
            painter.setFont(plot_font())
            for text in f"Unreadable: {reason}", reason:
                if (width := painter.fontMetrics().horizontalAdvance(text) + 8) <= box.width():
                    at = QPointF(box.center().x() - width / 2, box.top() + 2)
                    draw_caption(painter, at, text, theme.text)
                    break


def shade_covered(painter: QPainter, sheet: Sheet, spans: Spans, fs_hz: float) -> None:
    """Any number of spans, as the columns of pixels of which a third is inside one."""
    if not len(spans) or len(x := pixel_columns(painter, sheet.left, sheet.right + 2)) < 2:
        return
    edges = (sheet.start_s + (x - sheet.left) / sheet.px_per_s) * fs_hz
    covered = np.array([covered_before(spans, lead, edges) for lead in sheet.leads])
    row, column = (covered[:, 1:] - covered[:, :-1] >= (edges[1] - edges[0]) / 3).nonzero()
    top = sheet.box.top() + row * sheet.lane_px
    draw_strokes(painter, x[column], top, top + sheet.lane_px - 1, tint(colours().muted, 0.25))


def draw_caption(
    painter: QPainter, at: QPointF, text: str, colour: str, *, bold: bool = False
) -> QRectF:
    """Text on a patch that keeps it legible over a trace, from its top left corner."""
    box = QRectF(at.x(), at.y(), laid_out(text, plot_font(bold=bold))[1] + 8, ROW_PX)
    painter.fillRect(box, tint(colours().paper, 0.88))
    draw_centred(painter, box.center().x(), box.center().y(), text, colour, bold=bold)
    return box
