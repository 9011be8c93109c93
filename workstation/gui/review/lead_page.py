"""Ten seconds as a 12-lead page: three rows of four leads, over a rhythm strip."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation import wording
from workstation.errors import WorkstationError
from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.paper import marks
from workstation.gui.paper.grid import AXIS_PX, draw_calibration, draw_grid, draw_time_axis
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import pixel_ratio
from workstation.gui.paper.traces import Excerpt, draw_trace
from workstation.gui.review.selection import draw_cursor
from workstation.gui.review.strip import Strip
from workstation.gui.session import Session
from workstation.gui.theme import colours
from workstation.model.arrays import known_median
from workstation.model.lead_layout import page_columns, rhythm_lead

PAGE_S = 10.0
_MM_PER_S = 25
_PULSE_MM = 8
_ABOUT_ST = "ST above is the level against the PR segment"


class LeadPage(Canvas):
    def __init__(self, session: Session, strip: Strip) -> None:
        """`strip` sets the gain, and whether the signal is filtered."""
        super().__init__()
        self._session, self._strip = session, strip
        self._start_s = 0.0
        self._backdrop = Backdrop(self)
        session.cursor.moved.connect(self._follow_cursor)
        for signal in session.analysis_changed, session.display_changed, strip.view_changed:
            signal.connect(self.update)

    def sheets(self) -> list[Sheet]:
        """A column of leads each, and then the rhythm strip."""
        names, px_per_mm = self._session.recording.lead_names, self._px_per_mm
        columns, px_per_s = page_columns(names), _MM_PER_S * px_per_mm
        left = (self.width() - PAGE_S * px_per_s + _PULSE_MM * px_per_mm) // 2
        top, rows = marks.ROW_PX + 2, len(columns[0])
        lane_px, column_s = (
            max(self.height() - top - AXIS_PX, 4) / (rows + 1),
            PAGE_S / len(columns),
        )

        def sheet(leads: tuple[int, ...], row: int, after_s: float, shown_s: float) -> Sheet:
            corner = left + after_s * px_per_s, top + row * lane_px
            return Sheet(
                box=QRectF(*corner, shown_s * px_per_s, len(leads) * lane_px),
                leads=leads,
                start_s=self._start_s + after_s,
                px_per_s=px_per_s,
                px_per_mv=self._strip.view.gain_mm_mv * px_per_mm,
            )

        cells = [sheet(leads, 0, n * column_s, column_s) for n, leads in enumerate(columns)]
        return [*cells, sheet((rhythm_lead(names),), rows, 0.0, PAGE_S)]

    def sheet_at(self, point: QPointF) -> Sheet:
        sheets = self.sheets()
        return next((sheet for sheet in sheets if sheet.box.contains(point)), sheets[-1])

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        sheet = self.sheet_at(point)
        time_s = min(max(sheet.time_at(point.x()), sheet.start_s), sheet.end_s)
        return Gesture(click=lambda: self._session.cursor.move(time_s, sheet.lead_at(point.y())))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        session, sheets = self._session, self.sheets()
        shown = session.analysis, session.clock, session.cursor.lead, self._strip.signal, sheets
        picture = self._backdrop.picture(self._draw, *shown)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            draw_cursor(painter, sheets[-1], session.cursor, opacity=0.55)

    @property
    def _px_per_mm(self) -> float:
        """In steps of a fifth of a pixel, so that the large squares are even."""
        return max(int(5 * self.width() / (PAGE_S * _MM_PER_S + _PULSE_MM)), 5) / 5

    def _follow_cursor(self) -> None:
        time_s, duration_s = self._session.cursor.time_s, self._session.recording.duration_s
        if not self._start_s <= time_s <= self._start_s + PAGE_S:
            self._start_s = max(min(time_s - PAGE_S / 2, duration_s - PAGE_S), 0.0)
        self.update()

    def _draw(self, painter: QPainter) -> None:
        session, px_per_mm, sheets = self._session, self._px_per_mm, self.sheets()
        rhythm, analysis = sheets[-1], session.analysis
        paper = rhythm.box.united(sheets[0].box).adjusted(-_PULSE_MM * px_per_mm, 0, 0, 0)
        draw_grid(painter, paper, px_per_mm, sheets[0].box.topLeft())
        draw_time_axis(painter, rhythm, session.clock)
        if all(lead.calibrated for lead in session.recording.leads):
            foot_y = self._on_grid(rhythm.box.center().y() + rhythm.px_per_mv / 2)
            draw_calibration(painter, paper.left(), foot_y, px_per_mm, rhythm.px_per_mv)
        if analysis:
            marks.draw_beats(painter, rhythm, analysis)
        self._draw_names(painter, sheets)
        try:
            for sheet in sheets:
                painter.setClipRect(
                    QRectF(sheet.box.left(), paper.top(), sheet.box.width(), paper.height())
                )
                self._draw_traces(painter, sheet)
        except WorkstationError as error:
            self._backdrop.give_up()
            session.fail(error)

    def _draw_names(self, painter: QPainter, sheets: list[Sheet]) -> None:
        """With the ST level and shape, under the traces so as to hide no R wave."""
        session, rhythm = self._session, sheets[-1]
        levels = (
            session.analysis.st_by_lead(rhythm.start_s, rhythm.end_s) if session.analysis else ()
        )
        for sheet in sheets:
            for lead in sheet.leads:
                colour = colours().accent if lead == session.cursor.lead else colours().text
                at, name = (
                    sheet.lane(lead).topLeft() + QPointF(2, 2),
                    session.recording.lead_names[lead],
                )
                at = marks.draw_caption(painter, at, name, colour, bold=True).topRight()
                if levels:
                    text = _ABOUT_ST if sheet is rhythm else wording.lead_st(levels[lead])
                    marks.draw_caption(painter, at, text, colours().muted)

    def _draw_traces(self, painter: QPainter, sheet: Sheet) -> None:
        recording, analysis = self._session.recording, self._session.analysis
        spans = analysis.unreadable if analysis else recording.gaps
        marks.draw_unreadable(painter, sheet, spans, recording.fs_hz)
        excerpt = Excerpt.of(self._strip.signal, recording, sheet, pixel_ratio(painter))
        for lead in sheet.leads:
            level_mv = float(np.nan_to_num(known_median(excerpt.low_mv[lead])))
            middle_y = self._on_grid(sheet.lane(lead).center().y())
            draw_trace(
                painter,
                sheet,
                excerpt,
                lead,
                middle_y + level_mv * sheet.px_per_mv,
                colours().trace,
            )
            painter.fillRect(QRectF(sheet.box.left(), middle_y - 8, 1, 16), QColor(colours().muted))

    def _on_grid(self, y: float) -> float:
        top = marks.ROW_PX + 2
        return top + round((y - top) / self._px_per_mm) * self._px_per_mm
