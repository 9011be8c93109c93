"""Full disclosure: one lead as a page of many rows, so that every beat is seen."""

import math
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QWheelEvent

from workstation.errors import WorkstationError
from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.paper import marks
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.traces import Excerpt, draw_trace
from workstation.gui.review.finding_bounds import draw_episodes
from workstation.gui.review.selection import draw_cursor
from workstation.gui.review.strip import Strip
from workstation.gui.session import Session
from workstation.gui.theme import colours, plot_font, tint
from workstation.model.arrays import known_median

_ROWS_S = (15, 30, 60, 120)
_ROW_PX = 42
_GUTTER_PX = 96
_LETTERS_PX = 10
_LEAST_HEIGHT_MV = 0.5


class Disclosure(Canvas):
    opened = pyqtSignal()
    """A double click asks for the paper at the cursor."""
    view_changed = pyqtSignal()

    def __init__(self, session: Session, strip: Strip) -> None:
        super().__init__()
        self.row_s = 30
        self._session, self._strip = session, strip
        self._first_row = 0
        self._backdrop = Backdrop(self)
        session.cursor.moved.connect(self.update)
        for signal in session.analysis_changed, session.display_changed, strip.view_changed:
            signal.connect(self.update)

    @property
    def shown_s(self) -> float:
        return self._row_count * self.row_s

    def scroll_by(self, seconds: float) -> None:
        """By whole rows, with the cursor."""
        rows, cursor = round(seconds / self.row_s), self._session.cursor
        self._first_row = self._row_at_top() + rows
        cursor.move(cursor.time_s + rows * self.row_s)

    def zoom_by(self, doublings: float, about_s: float) -> None:
        step = _ROWS_S.index(self.row_s) - int(math.copysign(1, doublings))
        self.row_s = _ROWS_S[min(max(step, 0), len(_ROWS_S) - 1)]
        self.update()
        self.view_changed.emit()

    def sheets(self) -> list[Sheet]:
        self._first_row = first = self._row_at_top()
        width, height = max(self.width() - _GUTTER_PX - 8, 1), self.height() / self._row_count
        rows = range(first, min(first + self._row_count, self._total_rows))
        return [
            Sheet(
                box=QRectF(_GUTTER_PX, round((row - first) * height), width, round(height)),
                leads=(self._session.cursor.lead,),
                start_s=row * self.row_s,
                px_per_s=width / self.row_s,
            )
            for row in rows
        ]

    def sheet_at(self, point: QPointF) -> Sheet:
        sheets = self.sheets()
        return next((sheet for sheet in sheets if point.y() < sheet.box.bottom()), sheets[-1])

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        cursor = self._session.cursor

        def time_at(at: QPointF) -> float:
            sheet = self.sheet_at(at)
            return min(max(sheet.time_at(at.x()), sheet.start_s), sheet.end_s - 1e-3)

        pressed_s = time_at(point)
        anchor_s = cursor.anchor_s if keys & Qt.KeyboardModifier.ShiftModifier else pressed_s
        return Gesture(
            click=lambda: cursor.select(anchor_s, pressed_s),
            drag=lambda to: cursor.select(pressed_s, time_at(to)),
        )

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        self.opened.emit()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and (notches := self.whole_notches(event)):
            if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                self.zoom_by(notches, self._session.cursor.time_s)
            else:
                self.scroll_by(-notches * self.row_s)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        session, sheets = self._session, self.sheets()
        picture = self._backdrop.picture(
            self._draw_rows,
            session.analysis,
            session.clock,
            self._strip.signal,
            self._strip.view.gain_mm_mv,
            sheets,
        )
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            for sheet in sheets:
                draw_cursor(painter, sheet, session.cursor)

    @property
    def _row_count(self) -> int:
        return max(self.height() // _ROW_PX, 1)

    @property
    def _total_rows(self) -> int:
        return math.ceil(self._session.recording.duration_s / self.row_s)

    def _row_at_top(self) -> int:
        """The page stays put for as long as the cursor is on it."""
        row, first = int(self._session.cursor.time_s // self.row_s), self._first_row
        if not first <= row < first + self._row_count:
            first = row - self._row_count // 2
        return max(min(first, self._total_rows - self._row_count), 0)

    def _draw_rows(self, painter: QPainter) -> None:
        session, sheets, lead = self._session, self.sheets(), self._session.cursor.lead
        try:
            signal, ratio = self._strip.signal, self.devicePixelRatioF()
            excerpts = [Excerpt.of(signal, session.recording, sheet, ratio) for sheet in sheets]
        except WorkstationError as error:
            self._backdrop.give_up()
            session.fail(error)
            return
        ranges_mv = np.array([excerpt.usual_range_mv()[:, lead] for excerpt in excerpts])
        # There is no grid to measure by, so the page's usual beat is made to fill a row.
        height_mv = np.fmax(known_median(np.ptp(ranges_mv, axis=1)), _LEAST_HEIGHT_MV)
        px_per_mv = (
            float((_ROW_PX - _LETTERS_PX - 4) / height_mv) * self._strip.view.gain_mm_mv / 10
        )
        for sheet in sheets:
            self._draw_marks(painter, sheet)
        for sheet, excerpt, range_mv in zip(sheets, excerpts, ranges_mv, strict=True):
            zero_y = sheet.box.center().y() + _LETTERS_PX / 2 + range_mv.mean() * px_per_mv
            scaled = replace(sheet, px_per_mv=px_per_mv)
            draw_trace(painter, scaled, excerpt, lead, zero_y, colours().trace)

    def _draw_marks(self, painter: QPainter, sheet: Sheet) -> None:
        analysis, recording, theme = self._session.analysis, self._session.recording, colours()
        if round(sheet.start_s / self.row_s) % 2:
            stripe = QRectF(0, sheet.box.top(), self.width(), sheet.box.height())
            painter.fillRect(stripe, tint(theme.muted, 0.06))
        painter.setFont(plot_font())
        painter.setPen(QColor(theme.muted))
        gutter = QRectF(0, sheet.box.top(), _GUTTER_PX, sheet.box.height())
        painter.drawText(
            gutter, Qt.AlignmentFlag.AlignCenter, self._session.clock.text(sheet.start_s)
        )
        spans = analysis.unreadable if analysis else recording.gaps
        marks.draw_unreadable(painter, sheet, spans, recording.fs_hz)
        if analysis:
            draw_episodes(painter, sheet, analysis.episodes, opacity=0.1, bar_px=1)
            shown = marks.visible(sheet, analysis.beat_times_s)
            times_s, labels = analysis.beat_times_s[shown], analysis.beats.label[shown]
            marks.draw_odd_beats(painter, sheet, times_s[labels != "N"], labels[labels != "N"])
