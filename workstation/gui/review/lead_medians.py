"""Every lead's median beat over its reference, with its deviation. A click picks the lead."""

from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation import wording
from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.paper.strokes import draw_line
from workstation.gui.plotting import LINE_PX, RIGHT, write
from workstation.gui.review.cursor_medians import CursorMedians, Pair
from workstation.gui.session import Session
from workstation.gui.theme import colours, pen
from workstation.model.lead_layout import page_columns

_SHOWN_S = (-0.14, 0.42)
# It is the ST segment that is compared here, so a tall QRS may run off the top.
_SHOWN_MV = 1.3
_ROW_PX = {1: 78, 3: 50}
_MARKED_UV = 100.0


class LeadMedians(Canvas):
    def __init__(self, session: Session, medians: CursorMedians) -> None:
        super().__init__()
        self._session, self._medians = session, medians
        self._backdrop = Backdrop(self)
        columns = page_columns(session.recording.lead_names)
        self._columns = columns if len(columns) > 1 else [(lead,) for lead in columns[0]]
        self._point = 0
        self.setFixedHeight(_ROW_PX[len(self._columns[0])] * len(self._columns[0]))
        if len(session.recording.leads) == 1:
            self.hide()
        session.refreshed.connect(self._follow)

    def boxes(self) -> dict[int, QRectF]:
        width, height = self.width() / len(self._columns), self.height() / len(self._columns[0])
        return {
            lead: QRectF(column * width, row * height, width - 1, height - 1)
            for column, leads in enumerate(self._columns)
            for row, lead in enumerate(leads)
        }

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        lead = next((lead for lead, box in self.boxes().items() if box.contains(point)), None)
        pointer = Qt.CursorShape.PointingHandCursor
        return Gesture(click=lambda: self._session.cursor.move(lead=lead), pointer=pointer)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        picture = self._backdrop.picture(self._draw, self._pairs())
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            if box := self.boxes().get(self._session.cursor.lead):
                painter.setPen(pen(colours().accent))
                painter.drawRect(box)

    def _follow(self) -> None:
        if analysis := self._session.analysis:
            self._point = analysis.trend.point_at(self._session.cursor.time_s)
        self.update()

    def _pairs(self) -> dict[int, Pair]:
        """A resting ECG has no reference, so its level stands in for the deviation."""
        if not (analysis := self._session.analysis):
            return {}
        pairs = {lead: self._medians.of(analysis, self._point, lead) for lead in self.boxes()}
        if analysis.recording.is_resting:
            levels_uv = analysis.trend.st_uv[:, self._point].tolist()
            return {n: replace(pair, deviation_uv=levels_uv[n]) for n, pair in pairs.items()}
        return pairs

    def _draw(self, painter: QPainter) -> None:
        boxes = self.boxes()
        for lead, pair in self._pairs().items():
            painter.setClipRect(boxes[lead])
            self._draw_lead(painter, boxes[lead], lead, pair)

    def _draw_lead(self, painter: QPainter, box: QRectF, lead: int, pair: Pair) -> None:
        theme, size_uv = colours(), pair.deviation_uv
        painter.fillRect(box, QColor(theme.paper))
        for beat, colour in (pair.reference, theme.reference), (pair.beat, theme.trace):
            if beat:
                shown = (beat.time_s >= _SHOWN_S[0]) & (beat.time_s <= _SHOWN_S[1])
                x = np.interp(beat.time_s[shown], _SHOWN_S, (box.left(), box.right()))
                y = box.center().y() + LINE_PX / 4 - beat.mv[shown] * box.height() / _SHOWN_MV
                draw_line(painter, x, y, colour)
        is_marked = abs(round(size_uv, -1)) >= _MARKED_UV
        colour = (
            (theme.elevation if size_uv > 0 else theme.depression) if is_marked else theme.muted
        )
        line = QRectF(box.left() + 2, box.top(), box.width() - 5, LINE_PX - 2)
        text = wording.millimetres(size_uv).removesuffix(" mm" if box.width() < 110 else "")
        # Both stand on the right, clear of the R wave.
        line.adjust(0, 0, -write(painter, line, text, colour, RIGHT, bold=is_marked) - 4, 0)
        name = self._session.recording.lead_names[lead]
        write(painter, line, name, theme.text, RIGHT, bold=True)
