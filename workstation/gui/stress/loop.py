"""The ST/HR loop of one lead."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation import wording
from workstation.gui.canvas import Gesture
from workstation.gui.paper.strokes import draw_line
from workstation.gui.plotting import CENTRE, LINE_PX, RIGHT, Scale, write
from workstation.gui.stress.exercise import Exercise
from workstation.gui.stress.plot import ExerciseCanvas, rule_levels
from workstation.gui.theme import colours, pen
from workstation.model.arrays import Floats
from workstation.stress import axes
from workstation.stress.measurements import Measurements, StHrCurve

_REACH_PX = 16


class Loop(ExerciseCanvas):
    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise, self._paint)
        self.setMinimumSize(215, 150)
        self.setAccessibleName("ST against heart rate")

    def points(self, measured: Measurements, curve: StHrCurve) -> tuple[Floats, Floats]:
        across, up = self._scales(measured)
        return across(curve.rate_bpm), up(curve.j60_uv[self.exercise.lead] / wording.UV_PER_MM)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        if (measured := self.exercise.measured) is None:
            return None
        x, y = self.points(measured, measured.loop)
        away_px = np.nan_to_num(np.hypot(x - point.x(), y - point.y()), nan=np.inf)
        time_s = float(measured.loop.time_s[away_px.argmin()])
        pointer = Qt.CursorShape.PointingHandCursor
        gesture = Gesture(click=lambda: self.exercise.look(time_s), pointer=pointer)
        return gesture if away_px.min() <= _REACH_PX else None

    @property
    def _box(self) -> QRectF:
        return QRectF(self.rect()).adjusted(38, 2 * LINE_PX + 8, -12, -2 * LINE_PX)

    def _scales(self, measured: Measurements) -> tuple[Scale, Scale]:
        box, loop = self._box, measured.loop
        limits_mm = axes.st_limits_mm(loop.j60_uv[self.exercise.lead] / wording.UV_PER_MM)
        return (
            Scale(axes.rate_limits_bpm(loop.rate_bpm), (box.left(), box.right())),
            Scale(limits_mm, (box.bottom(), box.top())),
        )

    def _paint(self, painter: QPainter, measured: Measurements) -> None:
        theme, box, loop = colours(), self._box, measured.loop
        line = QRectF(6, 2, self.width() - 12, LINE_PX)
        title = f"ST/HR loop, {measured.lead_names[self.exercise.lead]}"
        write(painter, line, title, theme.text, bold=True)
        if not np.isfinite(loop.j60_uv[self.exercise.lead]).any():
            write(painter, QRectF(self.rect()), "ST is not measured here", theme.muted, CENTRE)
            return
        across, up = self._scales(measured)
        rule_levels(painter, box, up, signed=True)
        for rate_bpm in across.ticks(30):
            under = QRectF(across(rate_bpm) - 20, box.bottom() + 2, 40, LINE_PX)
            write(painter, under, wording.number(rate_bpm), theme.muted, CENTRE)
        foot = line.translated(0, self.height() - LINE_PX - 3)
        write(painter, foot, "mm at J + 60 ms", theme.muted)
        write(painter, foot, "bpm", theme.muted, RIGHT)
        legend = line.translated(0, LINE_PX)
        for curve, name, colour, filled in (
            (measured.exercise, "● exercise", theme.series[0], True),
            (measured.recovery, "○ recovery", theme.series[1], False),
        ):
            legend.adjust(write(painter, legend, name, colour) + 12, 0, 0, 0)
            draw_line(painter, *self.points(measured, curve), colour)
            painter.setBrush(QColor(colour if filled else theme.panel))
            _draw_dots(painter, *self.points(measured, curve), 2)
        nearest = int(np.abs(loop.time_s - self.exercise.time_s).argmin())
        painter.setPen(pen(theme.text))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        _draw_dots(painter, *self.points(measured, loop[nearest : nearest + 1]), 6)


def _draw_dots(painter: QPainter, x: Floats, y: Floats, radius_px: float) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    known = np.isfinite(x + y)
    for at in zip(x[known].tolist(), y[known].tolist(), strict=True):
        painter.drawEllipse(QPointF(*at), radius_px, radius_px)
