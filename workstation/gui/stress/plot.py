"""What the tab's charts share: a canvas that follows the test, and ruled levels."""

from collections.abc import Callable

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation import wording
from workstation.gui.canvas import Canvas
from workstation.gui.plotting import RIGHT, Scale, write
from workstation.gui.stress.exercise import Exercise
from workstation.gui.theme import colours, pen, tint
from workstation.stress.measurements import Measurements


class ExerciseCanvas(Canvas):
    def __init__(self, exercise: Exercise, draw: Callable[[QPainter, Measurements], None]) -> None:
        super().__init__()
        self.exercise, self._draw = exercise, draw
        exercise.looked.connect(self.update)
        exercise.session.display_changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().panel))
            if measured := self.exercise.measured:
                self._draw(painter, measured)


def rule_levels(painter: QPainter, box: QRectF, scale: Scale, *, signed: bool = False) -> None:
    """Lines across a box, with their values to its left."""
    theme, ticks = colours(), scale.ticks(15)
    decimals = int(any(tick % 1 for tick in ticks))
    for tick in ticks:
        y = round(scale(tick))
        painter.setPen(pen(tint(theme.muted, 0.7 if tick == 0 else 0.15)))
        painter.drawLine(round(box.left()), y, round(box.right()), y)
        label = wording.number(tick, decimals=decimals, signed=signed)
        write(painter, QRectF(box.left() - 44, y - 8, 40, 16), label, theme.muted, RIGHT)
