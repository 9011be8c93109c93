"""Calipers on the ECG paper: an interval in ms and bpm, and a height in mV."""

from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation import wording
from workstation.gui.canvas import GRIP_PX, Gesture
from workstation.gui.paper.marks import draw_caption
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line
from workstation.gui.paper.view import EcgPaper
from workstation.gui.theme import colours


@dataclass(frozen=True)
class Tip:
    time_s: float
    mv: float


class Calipers:
    """Their tips are held in time and voltage, so they stay on the trace through any zoom."""

    def __init__(self, paper: EcgPaper) -> None:
        self._paper = paper
        self.is_on = False
        self._lead = 0
        self._tips: tuple[Tip, Tip] | None = None

    @property
    def reading(self) -> str:
        if not self._tips:
            return ""
        left, right = sorted(self._tips, key=lambda tip: tip.time_s)
        interval_s = right.time_s - left.time_s
        parts = [
            wording.milliseconds(interval_s) if interval_s < 10 else wording.duration(interval_s)
        ]
        if 0.15 <= interval_s < 10:
            parts.append(wording.rate(60 / interval_s))
        if self._paper.session.recording.leads[self._lead].calibrated:
            parts.append(wording.number(right.mv - left.mv, "mV", decimals=2, signed=True))
        return " · ".join(parts)

    def switch(self, on: bool) -> None:
        """They open on the interval before the beat at the cursor."""
        session = self._paper.session
        self.is_on, self._tips = on, None
        if on and session.analysis and session.beat:
            before_s, at_s = session.analysis.beat_times_s[session.beat - 1 : session.beat + 1]
            self._lead, self._tips = session.cursor.lead, (Tip(before_s, 0.0), Tip(at_s, 0.0))
        if on:
            session.say("Drag on the paper to measure, or drag either tip. Esc puts them away.")
        self._paper.update()

    def gesture_at(self, sheet: Sheet, point: QPointF) -> Gesture:
        lead = sheet.lead_at(point.y())
        fixed, pointer = self._tip_at(sheet, lead, point), Qt.CursorShape.CrossCursor
        if self._tips and self._lead in sheet.leads:
            for tip, other in (self._tips, self._tips[::-1]):
                if (self._place(sheet, tip) - point).manhattanLength() <= 3 * GRIP_PX:
                    lead, fixed, pointer = self._lead, other, Qt.CursorShape.SizeAllCursor

        def drag(to: QPointF) -> None:
            self._lead, self._tips = lead, (fixed, self._tip_at(sheet, lead, to))
            self._paper.update()

        return Gesture(drag=drag, drop=drag, pointer=pointer)

    def draw(self, painter: QPainter, sheet: Sheet) -> None:
        if not self._tips or self._lead not in sheet.leads:
            return
        if not sheet.shows(*sorted(tip.time_s for tip in self._tips)):
            return
        (a, b), colour = (self._place(sheet, tip) for tip in self._tips), colours().accent
        bar_y = max(min(a.y(), b.y()) - 26, sheet.box.top() + 20)
        x = np.clip([a.x(), a.x(), b.x(), b.x()], -10, self._paper.width() + 10)
        draw_line(painter, x, np.array([a.y(), bar_y, bar_y, b.y()]), colour, bold=True)
        for tip in a, b:
            painter.fillRect(QRectF(tip.x() - 6, tip.y() - 1, 13, 2), QColor(colour))
        left = min(max(float(x.mean()) - 90, sheet.box.left()), sheet.box.right() - 200)
        draw_caption(painter, QPointF(left, bar_y - 18), self.reading, colour, bold=True)

    def _tip_at(self, sheet: Sheet, lead: int, point: QPointF) -> Tip:
        mv = (self._paper.zero_y(sheet, lead) - point.y()) / sheet.px_per_mv
        return Tip(sheet.time_at(point.x()), mv)

    def _place(self, sheet: Sheet, tip: Tip) -> QPointF:
        y = self._paper.zero_y(sheet, self._lead) - tip.mv * sheet.px_per_mv
        return QPointF(sheet.x(tip.time_s), y)
