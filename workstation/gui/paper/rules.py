"""Level and upright lines whose dashes stay in place when a part of a picture is drawn again.

A pen would start its dashes at the edge of that part.
"""

from collections.abc import Iterable
from functools import cache
from itertools import product

from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QBrush, QImage, QPainter, QTransform

from workstation.gui.paper.strokes import pixel_ratio
from workstation.gui.theme import tint

_DASHES_PX = {
    Qt.PenStyle.SolidLine: (1, 1),
    Qt.PenStyle.DotLine: (2, 3),
    Qt.PenStyle.DashLine: (5, 6),
}
"""The length of a dash, and from one to the next."""


def draw_rules(painter: QPainter, lines: Iterable[QRectF], colour: str, style: Qt.PenStyle) -> None:
    """Each line is a box without height or without width."""
    ratio = pixel_ratio(painter)
    for line in lines:
        painter.fillRect(line.adjusted(0, 0, 1 / ratio, 1 / ratio), _dashes(colour, style, ratio))


def draw_frame(painter: QPainter, box: QRectF, colour: str, style: Qt.PenStyle) -> None:
    left, top, width, height = map(round, (box.left(), box.top(), box.width(), box.height()))
    level = (QRectF(left, y, width, 0) for y in (top, top + height))
    upright = (QRectF(x, top, 0, height) for x in (left, left + width))
    draw_rules(painter, [*level, *upright], colour, style)


@cache
def _dashes(colour: str, style: Qt.PenStyle, ratio: float) -> QBrush:
    """Slanting stripes, which cut a line of either direction into dashes."""
    length, period = _DASHES_PX[style]
    pattern = QImage(period, period, QImage.Format.Format_ARGB32_Premultiplied)
    for x, y in product(range(period), repeat=2):
        pattern.setPixelColor(x, y, tint(colour, (x + y) % period < length))
    brush = QBrush(pattern)
    brush.setTransform(QTransform.fromScale(1 / ratio, 1 / ratio))
    return brush
