"""The import dialog's preview as a curve, with its beats marked."""

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation.gui.canvas import Canvas
from workstation.gui.methods.plot import GUTTER_PX, Plot, range_of
from workstation.gui.plotting import LINE_PX
from workstation.gui.start.preview import Preview
from workstation.gui.theme import colours
from workstation.model.explanation import Curve


class PreviewPlot(Canvas):
    def __init__(self) -> None:
        super().__init__()
        self._seen: Preview | None = None
        self.setMinimumSize(240, 120)

    def show_preview(self, seen: Preview) -> None:
        self._seen = seen
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        box = QRectF(self.rect()).adjusted(GUTTER_PX + 10, 10, -16, -2 * LINE_PX - 4)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().panel))
            if seen := self._seen:
                plot = Plot(painter, box, range_of([seen.x], padding=0), range_of([seen.y]))
                plot.rule_across(seen.x_label)
                plot.rule_up()
                plot.name_up(seen.y_label)
                beats = Curve(name="", x=seen.x[seen.beats], y=seen.y[seen.beats], style="points")
                plot.draw([Curve(name="", x=seen.x, y=seen.y), beats])
