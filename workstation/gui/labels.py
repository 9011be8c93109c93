"""Labels for text that comes from files and people: never taken for markup, never clipped."""

from html import escape

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QLabel, QSizePolicy


def label(text: str = "", role: str = "") -> QLabel:
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setProperty("role", role)
    return made


class ElidedLabel(QLabel):
    """One line that gives way to its neighbours. Its tip has the whole text."""

    def __init__(self, role: str = "") -> None:
        super().__init__()
        self._line = ""
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def text(self) -> str:
        return self._line

    def setText(self, text: str | None) -> None:
        """Unlike QLabel's own, it does not have the whole window laid out again."""
        if (line := " ".join((text or "").split("\n"))) != self._line:
            self._line = line
            self.setAccessibleName(line)
            self.setToolTip(f"<qt>{escape(line)}</qt>" if line else "")
            self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        box = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, box.width())
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(box, self.alignment(), text)
