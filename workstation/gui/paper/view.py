"""The ECG paper widget: it scrolls, zooms, and lets its owner draw on it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QPainter, QPaintEvent, QResizeEvent, QWheelEvent

from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.paper.grid import AXIS_PX
from workstation.gui.paper.marks import ROW_PX, draw_caption
from workstation.gui.paper.picture import GUTTER_PX, Content, Layer, PaperPicture
from workstation.gui.paper.sheet import Sheet
from workstation.gui.session import Session
from workstation.gui.theme import colours
from workstation.model.analysis import Analysis
from workstation.model.recording import Signal

MOST_LEADS = 12
_FASTEST_MM_S = 400.0
_ROOMY_LANE_PX = 56


@dataclass(frozen=True, kw_only=True)
class PaperView:
    leads: tuple[int, ...]
    start_s: float = 0.0
    speed_mm_s: float = 25.0
    gain_mm_mv: float = 10.0


class EcgPaper(Canvas):
    """The wheel and a drag scroll it; Ctrl and the wheel zoom it."""

    view_changed = pyqtSignal()
    scrolled = pyqtSignal(float)
    """The user has moved the paper by this many seconds."""
    clicked = pyqtSignal(float, int)
    """A time and a lead."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.view = PaperView(leads=tuple(range(min(len(session.recording.leads), MOST_LEADS))))
        self.traces: Callable[[], Sequence[tuple[Signal, str]]] = lambda: [
            (session.recording.signal, colours().trace)
        ]
        """Gives the signals to draw, each with its colour. The first is centred in its lanes."""
        self.over: list[Layer] = [self._draw_lead_names]
        """Drawn over the traces, and free to use the rows above the sheet."""
        self.label_rows = 1
        self._picture = PaperPicture(self, np.zeros(len(session.recording.leads)), session.fail)
        self._prepared: PaperPicture | None = None
        self._sheets: tuple[object, list[Sheet]] = None, []
        self.setMinimumSize(240, 120)
        session.recording_changed.connect(self.update)
        session.analysis_changed.connect(self.update)
        session.display_changed.connect(self.update)

    def show_view(self, view: PaperView) -> None:
        """As near to it as the recording's ends allow."""
        self.view = view
        duration_s = self.session.recording.duration_s
        width_mm = self.sheets()[0].box.width() / self.px_per_mm
        speed = min(max(view.speed_mm_s, min(width_mm / duration_s, 12.5)), _FASTEST_MM_S)
        start_s = max(min(view.start_s, duration_s - width_mm / speed), 0.0)
        self.view = replace(view, start_s=start_s, speed_mm_s=speed)
        self.update()
        self.view_changed.emit()

    def centre_on(self, time_s: float) -> None:
        self.show_view(replace(self.view, start_s=time_s - self.shown_s / 2))

    def prepare(self, analysis: Analysis, time_s: float) -> None:
        """Draws the paper as `centre_on` would show it, and keeps it in case that is asked for."""
        content = self._content(self._sheets_from(time_s - self.shown_s / 2), analysis)
        if not self._prepared or self._prepared.content != content:
            self._prepared = PaperPicture(self, self._picture.middle_mv, self.session.fail)
            self._prepared.of(content)

    def scroll_by(self, seconds: float) -> None:
        before_s = self.view.start_s
        self.show_view(replace(self.view, start_s=before_s + seconds))
        self.scrolled.emit(self.view.start_s - before_s)

    def zoom_to(self, speed_mm_s: float, about_s: float) -> None:
        speed_mm_s = min(speed_mm_s, _FASTEST_MM_S)
        before_s = (about_s - self.view.start_s) * self.view.speed_mm_s / speed_mm_s
        self.show_view(replace(self.view, speed_mm_s=speed_mm_s, start_s=about_s - before_s))

    def zoom_by(self, doublings: float, about_s: float) -> None:
        """In steps that come back to the standard speeds."""
        level = round((math.log2(self.view.speed_mm_s / 25) + doublings) * 16) / 16
        self.zoom_to(25 * 2 ** (round(level * 4) / 4 if abs(doublings) >= 0.25 else level), about_s)

    @property
    def shown_s(self) -> float:
        return self.sheets()[0].duration_s

    @property
    def px_per_mm(self) -> float:
        """Whole device pixels, so that the grid is even. Crowded leads get smaller paper."""
        rows = math.ceil(len(self.view.leads) / self._column_count)
        lane_px, ratio = self._lanes_px / rows, self.devicePixelRatioF()
        return round((5 if lane_px >= 170 else 4 if lane_px >= 72 else 3) * ratio) / ratio

    def sheets(self) -> list[Sheet]:
        """One, or two side by side over the same time when the leads would crowd."""
        layout = self.view, self.size(), self.devicePixelRatioF(), self.label_rows
        if layout != self._sheets[0]:
            self._sheets = layout, self._sheets_from(self.view.start_s)
        return self._sheets[1]

    def _sheets_from(self, start_s: float) -> list[Sheet]:
        view, columns, px_per_mm = self.view, self._column_count, self.px_per_mm
        rows, width = math.ceil(len(view.leads) / columns), self.width() // columns
        px_per_s = view.speed_mm_s * px_per_mm
        return [
            Sheet(
                box=QRectF(
                    column * width + GUTTER_PX,
                    self.label_rows * ROW_PX + 2,
                    max(width - GUTTER_PX, 1),
                    self._lanes_px,
                ),
                leads=view.leads[column * rows : (column + 1) * rows],
                start_s=round(start_s * px_per_s) / px_per_s,
                px_per_s=px_per_s,
                px_per_mv=view.gain_mm_mv * px_per_mm,
            )
            for column in range(columns)
        ]

    def sheet_at(self, point: QPointF) -> Sheet:
        sheets = self.sheets()
        return next((sheet for sheet in sheets if point.x() < sheet.box.right()), sheets[-1])

    def zero_y(self, sheet: Sheet, lead: int) -> float:
        """Where 0 mV lies: on a line of the grid."""
        return self._picture.zero_y(sheet, lead, self.px_per_mm)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        sheet = self.sheet_at(point)
        held_s = sheet.time_at(point.x())
        return Gesture(
            click=lambda: self.clicked.emit(held_s, sheet.lead_at(point.y())),
            drag=lambda to: self.scroll_by(held_s - self.sheet_at(point).time_at(to.x())),
        )

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        assert event
        notches = (event.angleDelta().y() or event.angleDelta().x()) / 120
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(notches / 4, self.sheet_at(event.position()).time_at(event.position().x()))
        else:
            self.scroll_by(-notches * self.shown_s / 10)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.show_view(self.view)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        content = self._content(self.sheets(), self.session.analysis)
        if self._prepared and self._prepared.content == content:
            self._picture, self._prepared = self._prepared, None
        picture = self._picture.of(content)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            for sheet in content.sheets:
                painter.setClipRect(QRectF(sheet.left, 0, sheet.box.width(), sheet.box.bottom()))
                for layer in self.over:
                    layer(painter, sheet)

    def under(self, analysis: Analysis) -> Layer | None:
        """Drawn under the traces. The paper is kept for as long as this gives an equal one."""
        return None

    @property
    def _lanes_px(self) -> int:
        return max(self.height() - self.label_rows * ROW_PX - 2 - AXIS_PX, 1)

    @property
    def _column_count(self) -> int:
        count = len(self.view.leads)
        return 2 if count > 6 and self._lanes_px / count < _ROOMY_LANE_PX else 1

    def _content(self, sheets: list[Sheet], analysis: Analysis | None) -> Content:
        recording = self.session.recording
        return Content(
            sheets=sheets,
            px_per_mm=self.px_per_mm,
            traces=self.traces(),
            under=self.under(analysis) if analysis else None,
            unreadable=analysis.unreadable if analysis else recording.gaps,
            recording=recording,
            clock=self.session.clock,
        )

    def _draw_lead_names(self, painter: QPainter, sheet: Sheet) -> None:
        for lead in sheet.leads:
            source = self.session.recording.leads[lead]
            name = source.name if source.calibrated else f"{source.name} (scale unknown)"
            is_current = lead == self.session.cursor.lead and len(self.view.leads) > 1
            colour = colours().accent if is_current else colours().text
            at = sheet.lane(lead).topLeft() + QPointF(2, 2)
            draw_caption(painter, at, f"▸ {name}" if is_current else name, colour, bold=True)
