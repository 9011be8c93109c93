"""The named measurements, such as HRV and QT, and the course of the one that is chosen."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from workstation import wording
from workstation.gui.canvas import Canvas, Gesture, draw_remark
from workstation.gui.panes import column
from workstation.gui.paper.grid import AXIS_PX, draw_time_axis
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_dots
from workstation.gui.plotting import LINE_PX, write
from workstation.gui.review.trend_lanes import Lane
from workstation.gui.rhythm.chart import GUTTER_PX
from workstation.gui.session import Session
from workstation.gui.table import Column, Table
from workstation.gui.theme import colours
from workstation.model.measurements import Measurement

_Row = Measurement | str
"""A measurement, or the heading of a section."""
_MOST_DOTS = 200


class Course(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.measurement: Measurement | None = None
        self.setFixedHeight(150)

    def sheet(self) -> Sheet:
        box = QRectF(self.rect()).adjusted(GUTTER_PX, LINE_PX + 8, -10, -AXIS_PX)
        px_per_s = max(box.width(), 1) / self._session.recording.duration_s
        return Sheet(box=box, leads=(0,), start_s=0.0, px_per_s=px_per_s)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        time_s, pointer = self.sheet().time_at(point.x()), Qt.CursorShape.PointingHandCursor
        return Gesture(click=lambda: self._session.show_ecg(time_s), pointer=pointer)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        shown, sheet, theme = self.measurement, self.sheet(), colours()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.panel))
            if shown is None:
                return
            title = ", ".join(filter(None, [shown.title, shown.unit]))
            write(painter, QRectF(8, 4, self.width(), LINE_PX), title, theme.text, bold=True)
            if not (known := np.isfinite(shown.course)).any():
                draw_remark(painter, sheet.box, shown.caution or "It has no course over time.")
                return
            low, high = np.floor(shown.course[known].min()), np.ceil(shown.course[known].max())
            lane = Lane(painter, sheet, low, max(high, low + 1))
            lane.scale(wording.number(low), wording.number(max(high, low + 1)))
            lane.curve(shown.course_s, shown.course, theme.accent)
            if known.sum() <= _MOST_DOTS:
                x, y = sheet.x(shown.course_s[known]), lane.y(shown.course[known])
                draw_dots(painter, x, y, theme.accent, 4)
            draw_time_axis(painter, sheet, self._session.clock)


class Measurements(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.course = session, Course(session)
        self._chosen = "qtc_ms"
        self.table = Table(
            [
                Column("Measurement", _title, colour=_colour),
                Column("", _value, "⚠ 00,000 ms²", is_number=True),
            ],
            _tip,
        )
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.pressed.connect(lambda index: self._choose(index.row()))
        self.table.doubleClicked.connect(self._open)
        column(self.table, self.course, into=self, stretching=0)

    def refresh(self) -> None:
        sections: dict[str, list[_Row]] = {}
        for one in self._session.analysis.measurements if self._session.analysis else ():
            sections.setdefault(one.section, [one.section] * bool(one.section)).append(one)
        rows = [row for section in sections.values() for row in section]
        self.table.rows.show_rows(rows)
        names = [getattr(row, "name", "") for row in rows]
        if self._chosen in names:
            self._choose(names.index(self._chosen))

    def _choose(self, index: int) -> None:
        if isinstance(row := self.table.rows.rows[index], Measurement):
            self._chosen, self.course.measurement = row.name, row
            self.course.update()

    def _open(self) -> None:
        if (shown := self.course.measurement) and shown.at_s is not None:
            self._session.show_ecg(shown.at_s)


def _title(row: _Row) -> str:
    return row if isinstance(row, str) else f"    {row.title}"


def _colour(row: _Row) -> str | None:
    return colours().muted if isinstance(row, str) else None


def _value(row: _Row) -> str:
    return "" if isinstance(row, str) else f"{'⚠ ' * bool(row.caution)}{wording.measurement(row)}"


def _tip(row: _Row) -> str:
    if isinstance(row, str):
        return row
    return " ".join(
        [row.caution or row.title, "A double click shows its ECG." * (row.at_s is not None)]
    )
