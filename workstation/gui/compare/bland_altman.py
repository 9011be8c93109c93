"""The Bland–Altman plot of two sides' ST levels. A click shows the next pair."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent

from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import Canvas, Gesture, draw_remark
from workstation.gui.compare.runner import ComparisonRunner
from workstation.gui.methods import plot
from workstation.gui.plotting import LINE_PX, write
from workstation.gui.theme import colours, tint
from workstation.model.explanation import Curve


class BlandAltmanPlot(Canvas):
    def __init__(self, runner: ComparisonRunner) -> None:
        super().__init__()
        self._runner = runner
        self.pair = (0, 1)
        self._backdrop = Backdrop(self)
        self.setMinimumSize(200, 150)
        runner.changed.connect(self._begin)

    def next_pair(self) -> None:
        if comparison := self._runner.comparison:
            pairs = [*comparison.agreements]
            self.pair = pairs[(pairs.index(self.pair) + 1) % len(pairs)]
            self.update()

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        has_more = self._runner.comparison and len(self._runner.comparison.agreements) > 1
        return (
            Gesture(click=self.next_pair, pointer=Qt.CursorShape.PointingHandCursor)
            if has_more
            else None
        )

    def paintEvent(self, event: QPaintEvent | None) -> None:
        picture = self._backdrop.picture(self._draw, self._runner.comparison, self.pair)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)

    def _begin(self) -> None:
        self.pair = (0, 1)
        self.update()

    def _draw(self, painter: QPainter) -> None:
        if not (comparison := self._runner.comparison):
            return
        theme, (first, second) = colours(), (comparison.sides[n].letter for n in self.pair)
        more = " ▸" * (len(comparison.agreements) > 1)
        line = QRectF(6, 2, self.width() - 6, LINE_PX)
        write(
            painter,
            line,
            f"Bland–Altman: ST of {second} − {first} (µV){more}",
            theme.text,
            bold=True,
        )
        if not (st := comparison.agreements[self.pair].st):
            draw_remark(painter, QRectF(self.rect()), "No beat has an ST level on both sides.")
            return
        write(painter, line.translated(0, LINE_PX - 2), st.caption, theme.muted)
        box = QRectF(self.rect()).adjusted(plot.GUTTER_PX, 2 * LINE_PX + 4, -10, -2 * LINE_PX - 2)
        frame = plot.Plot(painter, box, *st.ranges_uv)
        frame.rule_up()
        frame.rule_across(f"their mean; {st.count:,} levels, all leads")
        dot = tint(theme.series[self.pair[1]], 0.45)
        x, y = (
            frame.x(np.clip(st.mean_uv, *frame.across)),
            frame.y(np.clip(st.difference_uv, *frame.up)),
        )
        for at_x, at_y in zip(x.tolist(), y.tolist(), strict=True):
            painter.fillRect(round(at_x) - 1, round(at_y) - 1, 2, 2, dot)
        for level_uv in st.bias_uv, *st.limits_uv:
            ends = np.array(frame.across), np.full(2, level_uv)
            frame.draw_in(
                Curve("", *ends, "line" if level_uv == st.bias_uv else "dashed"), theme.text
            )
