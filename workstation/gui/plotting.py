"""What every tab's charts share: scales to draw on, and text."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter

from workstation.gui.paper.lettering import laid_out
from workstation.gui.theme import pen, plot_font
from workstation.model.arrays import Floats

_Value = TypeVar("_Value", float, Floats)

LINE_PX = 16
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter
_ROOM_BEFORE = {LEFT: 0.0, CENTRE: 0.5, RIGHT: 1.0}


@dataclass(frozen=True)
class Scale:
    """From values to pixels."""

    values: tuple[float, float]
    pixels: tuple[float, float]

    def __call__(self, value: _Value) -> _Value:
        (low, high), (first, last) = self.values, self.pixels
        return first + (value - low) / (high - low) * (last - first)

    def ticks(self, apart_px: float) -> list[float]:
        """Round values; closer than asked rather than only one, which would give no scale."""
        (low, high), length_px = self.values, max(abs(self.pixels[1] - self.pixels[0]), 1)
        least = (high - low) * apart_px / length_px
        decade = 10 ** math.floor(math.log10(least))
        step = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
        ticks = np.arange(math.ceil(low / step), math.floor(high / step) + 1) * step
        return ticks.tolist() if len(ticks) > 1 else self.ticks(apart_px / 1.5)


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
    laid, width, height = laid_out(text, font := plot_font(bold=bold))
    painter.setFont(font)
    painter.setPen(pen(colour))
    if align in _ROOM_BEFORE and width <= box.width() and "\n" not in text:
        left = box.left() + _ROOM_BEFORE[align] * (box.width() - width)
        painter.drawStaticText(QPointF(left, box.center().y() - height / 2), laid)
    else:  # Slower, but it aligns in every way and cuts off what does not fit.
        painter.drawText(box, align, text)
    return round(width)
