"""Short texts that recur by the hundred. Each is laid out once, and kept as a picture."""

from functools import lru_cache

from PyQt6.QtCore import QPoint, QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QImage, QPainter

from workstation.gui.paper.strokes import pixel_ratio
from workstation.gui.plotting import LINE_PX
from workstation.gui.theme import plot_font

_PADDING_PX = 4


def draw_centred(
    painter: QPainter, x: float, y: float, text: str, colour: str, *, bold: bool = False
) -> None:
    picture, width = lettered(text, colour, bold, pixel_ratio(painter))
    painter.drawImage(QPoint(round(x - width / 2), round(y - LINE_PX / 2)), picture)


@lru_cache(maxsize=256)
def lettered(
    text: str, colour: str, bold: bool, ratio: float, behind: int = 0
) -> tuple[QImage, int]:
    """The picture and its width. `behind` is ARGB."""
    font = plot_font(bold=bold)
    width = QFontMetrics(font).horizontalAdvance(text) + 2 * _PADDING_PX
    picture = QImage(QSize(width, LINE_PX) * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor.fromRgba(behind))
    with QPainter(picture) as painter:
        painter.setFont(font)
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(0, 0, width, LINE_PX), Qt.AlignmentFlag.AlignCenter, text)
    return picture, width
