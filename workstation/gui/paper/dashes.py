"""Dashes that stay in place when a part of a picture is drawn again.

A pen would start its own at the edge of that part.
"""

from functools import cache
from itertools import product

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QBrush, QImage, QTransform

from workstation.gui.theme import tint

_DASHES_PX = {
    Qt.PenStyle.SolidLine: (1, 1),
    Qt.PenStyle.DotLine: (2, 3),
    Qt.PenStyle.DashLine: (5, 6),
}
"""The length of a dash, and from one to the next."""


@cache
def dashes(colour: str, style: Qt.PenStyle, ratio: float) -> QBrush:
    """Slanting stripes, which cut a level or an upright line into dashes."""
    length, period = _DASHES_PX[style]
    pattern = QImage(period, period, QImage.Format.Format_ARGB32_Premultiplied)
    for x, y in product(range(period), repeat=2):
        pattern.setPixelColor(x, y, tint(colour, (x + y) % period < length))
    brush = QBrush(pattern)
    brush.setTransform(QTransform.fromScale(1 / ratio, 1 / ratio))
    return brush
