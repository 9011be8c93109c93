"""A chart of beats on which the mouse brushes some. Any number are drawn as one picture."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import Canvas, Gesture, draw_remark
from workstation.gui.plotting import CENTRE, LINE_PX, RIGHT, Scale, write
from workstation.gui.qt_arrays import image_of, shades
from workstation.gui.rhythm.intervals import Intervals
from workstation.gui.session import Session
from workstation.gui.theme import colours, pen, tint
from workstation.model.arrays import Floats, Ints
from workstation.model.beats import LABELS
from workstation_native import Kernels

_C = Kernels(__file__)
GUTTER_PX = 46
_CLICK_REACH_PX = 5
_DOT_PX = 3


@dataclass(frozen=True)
class Axis:
    """A value for each beat in view, and where it falls. One beyond the scale lies at its end."""

    values: Floats
    scale: Scale

    def pixels(self, rows: Ints) -> Floats:
        return self.scale(np.clip(self.values[rows], *self.scale.values))

    def line(self, from_px: float) -> tuple[float, float]:
        """What to multiply a value by, and what to add, for its distance from a place."""
        return self.scale(1.0) - self.scale(0.0), self.scale(0.0) - from_px


class BeatChart(Canvas):
    brushed = pyqtSignal(object)
    """The rows of the beats under the brush."""

    def __init__(self, session: Session, title: str) -> None:
        super().__init__()
        self.session, self._title = session, title
        self.intervals: Intervals | None = None
        self._brush: QRectF | None = None
        self._backdrop = Backdrop(self)
        self.setMinimumSize(150, 110)
        session.display_changed.connect(self.update)

    @property
    def box(self) -> QRectF:
        box = QRectF(self.rect()).adjusted(GUTTER_PX, LINE_PX + 8, -10, -LINE_PX - 4)
        return QRectF(box.topLeft(), box.size().expandedTo(QRectF(0, 0, 2, 2).size()))

    @abstractmethod
    def axes(self, intervals: Intervals) -> tuple[slice, Axis, Axis | None]:
        """The beats in view, what goes across, and what goes up if they are drawn as points."""

    def places(self, intervals: Intervals) -> tuple[Ints, Floats, Floats | None]:
        """The rows of the beats that are drawn, their x, and their y if each has one."""
        in_view, across, up = self.axes(intervals)
        rows = np.flatnonzero(intervals.shown[in_view] & ~np.isnan(across.values))
        return rows + in_view.start, across.pixels(rows), up.pixels(rows) if up else None

    @abstractmethod
    def draw(self, painter: QPainter, intervals: Intervals) -> None: ...

    def shown_state(self) -> object:
        """Whatever else the picture depends on."""
        return None

    def show_intervals(self, intervals: Intervals | None) -> None:
        self.intervals = intervals
        self.update()

    def clear_brush(self) -> None:
        self._brush = None
        self.update()

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        def drag(to: QPointF) -> None:
            self._brush = QRectF(point, to).normalized()
            self.update()

        def drop(at: QPointF) -> None:
            self._choose(QRectF(point, at).normalized())

        reach = QPointF(_CLICK_REACH_PX, _CLICK_REACH_PX)
        around = QRectF(point - reach, point + reach)
        pointer = Qt.CursorShape.CrossCursor
        return Gesture(click=lambda: self._choose(around), drag=drag, drop=drop, pointer=pointer)

    def resizeEvent(self, event: object) -> None:
        self._brush = None

    def paintEvent(self, event: QPaintEvent | None) -> None:
        picture = self._backdrop.picture(
            self._draw, self.intervals, self.session.clock, self.shown_state()
        )
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            if self._brush:
                painter.fillRect(self._brush, tint(colours().accent, 0.14))
                painter.setPen(pen(colours().accent))
                painter.drawRect(self._brush)

    def draw_points(self, painter: QPainter, intervals: Intervals) -> None:
        """The denser the stronger, and a lone beat is still plain. Rarer labels lie on top."""
        rows, across, up = self.axes(intervals)
        assert up
        box = self.box.adjusted(-_DOT_PX, -_DOT_PX, _DOT_PX, _DOT_PX).toRect()
        x, y = (across.values, *across.line(box.left())), (up.values, *up.line(box.top()))
        hits = np.zeros((len(LABELS), box.height(), box.width()), np.uint8)
        _C.count_hits(*x, *y, intervals.label[rows], intervals.shown[rows], _DOT_PX, hits)
        pixels = np.zeros(hits.shape[1:], np.uint32)
        for place, colour in enumerate(colours().labels[label] for label in LABELS):
            if hits[place].any():
                counts = _spread(hits[place], _DOT_PX - (place == 0))
                strength = 0.5 + 0.5 * np.log1p(np.arange(256)) / np.log1p(max(counts.max(), 2.0))
                hit = np.flatnonzero(counts > 0)
                pixels.ravel()[hit] = shades(QColor(colour), strength.clip(0, 1))[counts.take(hit)]
        painter.drawImage(box.topLeft(), image_of(pixels))

    def draw_x_axis(self, painter: QPainter, scale: Scale) -> None:
        for tick in scale.ticks(56):
            place = QRectF(scale(tick) - 30, self.box.bottom() + 3, 60, LINE_PX)
            painter.fillRect(QRectF(scale(tick), self.box.top(), 1, self.box.height()), _grid())
            write(painter, place, f"{tick:.0f}", colours().muted, CENTRE)

    def draw_y_axis(self, painter: QPainter, scale: Scale) -> None:
        for tick in scale.ticks(34):
            self.draw_y_tick(painter, scale(tick), f"{tick:.0f}")

    def draw_y_tick(self, painter: QPainter, y: float, text: str) -> None:
        painter.fillRect(QRectF(self.box.left(), y, self.box.width(), 1), _grid())
        write(painter, QRectF(0, y - 8, GUTTER_PX - 5, LINE_PX), text, colours().muted, RIGHT)

    def _choose(self, brush: QRectF) -> None:
        analysis = self.session.analysis
        # A chart that has yet to follow a correction would give the rows of other beats.
        if not analysis or self.intervals is None or self.intervals.beats is not analysis.beats:
            return
        rows, x, y = self.places(self.intervals)
        inside = (x >= brush.left()) & (x <= brush.right())
        if y is None:
            brush.setTop(self.box.top())
            brush.setBottom(self.box.bottom())
        else:
            inside &= (y >= brush.top()) & (y <= brush.bottom())
        self.brushed.emit(rows[inside])
        self._brush = brush
        self.update()

    def _draw(self, painter: QPainter) -> None:
        write(painter, QRectF(8, 4, self.width(), LINE_PX), self._title, colours().text, bold=True)
        if self.intervals:
            self.draw(painter, self.intervals)
        elif not self.session.analysis:
            draw_remark(painter, self.box, "It appears after the analysis.")


def _spread(counts: Ints, size_px: int) -> Ints:
    """Each pixel as a square, which has the largest count where squares overlap."""
    for _ in range(size_px - 1):
        counts[1:] = np.maximum(counts[1:], counts[:-1])
        counts[:, 1:] = np.maximum(counts[:, 1:], counts[:, :-1])
    return counts


def _grid() -> QColor:
    return tint(colours().rule, 0.55)
