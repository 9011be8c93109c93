"""What the tab's charts share: a canvas that follows the test, and scales to draw on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation import wording
from workstation.gui.canvas import Canvas
from workstation.gui.stress.exercise import Exercise
from workstation.gui.theme import colours, pen, plot_font, tint
from workstation.model.arrays import Floats
from workstation.stress.measurements import Measurements

_Value = TypeVar("_Value", float, Floats)

LINE_PX = 16
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter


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


@dataclass(frozen=True)
class Scale:
    """From values to pixels."""

    values: tuple[float, float]
    pixels: tuple[float, float]

    def __call__(self, value: _Value) -> _Value:
        (low, high), (first, last) = self.values, self.pixels
        return first + (value - low) / (high - low) * (last - first)

    def value_at(self, pixel: float) -> float:
        return Scale(self.pixels, self.values)(pixel)

    def ticks(self, apart_px: float) -> list[float]:
        """Round values; closer than asked rather than only one, which would give no scale."""
        (low, high), length_px = self.values, max(abs(self.pixels[1] - self.pixels[0]), 1)
        least = (high - low) * apart_px / length_px
        decade = 10 ** math.floor(math.log10(least))
        step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
        ticks = np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
        return ticks.tolist() if len(ticks) > 1 else self.ticks(apart_px / 1.5)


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


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    colour: str,
    align: Qt.AlignmentFlag = LEFT,
    *,
    bold: bool = False,
) -> float:
    """Returns the text's width."""
    painter.setFont(plot_font(bold=bold))
    painter.setPen(QColor(colour))
    painter.drawText(box, align, text)
    return painter.fontMetrics().horizontalAdvance(text)
