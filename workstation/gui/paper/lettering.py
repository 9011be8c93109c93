"""Short texts that recur by the hundred. Each is laid out once, and kept."""

from functools import lru_cache

from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtGui import QFont, QFontMetrics, QPainter, QStaticText

from workstation.gui.theme import pen, plot_font


def draw_centred(
    painter: QPainter, x: float, y: float, text: str, colour: str, *, bold: bool = False
) -> None:
    laid, width, height = laid_out(text, font := plot_font(bold=bold))
    painter.setFont(font)
    painter.setPen(pen(colour))
    painter.drawStaticText(QPointF(x - width / 2, y - height / 2), laid)


@lru_cache(maxsize=2048)
def laid_out(text: str, font: QFont, room_px: int = 0) -> tuple[QStaticText, float, float]:
    """With its width and height. It is cut short to fit `room_px`, if that is given."""
    laid = QStaticText(text)
    laid.setTextFormat(Qt.TextFormat.PlainText)
    laid.prepare(font=font)
    size = laid.size()
    if 0 < room_px < size.width():
        fitting = QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, room_px)
        return laid_out(fitting, font)
    return laid, size.width(), size.height()
