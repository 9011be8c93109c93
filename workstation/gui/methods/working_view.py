"""The panels of a method's working. Those of time share one axis; the wheel zooms it."""

from collections.abc import Sequence

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QWheelEvent

from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.methods import plot
from workstation.gui.paper.grid import AXIS_PX, draw_time_axis
from workstation.gui.paper.sheet import Sheet
from workstation.gui.plotting import LINE_PX
from workstation.gui.session import Session
from workstation.gui.theme import colours, tint
from workstation.model.explanation import Panel
from workstation.review.working import Working, cut_to

_MARGIN_PX = 10
_WIDE = 1.5
_OWN_AXES_SHARE = 0.42
_SHORTEST_S = 0.5


class WorkingView(Canvas):
    zoomed = pyqtSignal(float)
    """By how much the user wants the time shown to be multiplied."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.working: Working | None = None
        self.zoom = 1.0
        self.setMinimumSize(260, 260)
        session.display_changed.connect(self.update)

    def show_working(self, working: Working | None, zoom: float) -> None:
        self.working, self.zoom = working, zoom
        self.update()

    @property
    def span_s(self) -> tuple[float, float]:
        assert self.working
        time_s, (first_s, last_s) = self.working.focus.time_s, self.working.span_s
        zoom = max(self.zoom, min(_SHORTEST_S / (last_s - first_s), 1))
        start_s, end_s = (time_s + zoom * (at_s - time_s) for at_s in (first_s, last_s))
        return max(start_s, self.working.known_s[0]), min(end_s, self.working.known_s[1])

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        if not self._panels(of_time=True) or not (sheet := self._sheet()).box.contains(point):
            return None
        return Gesture(
            click=lambda: self._session.cursor.move(sheet.time_at(point.x())),
            pointer=Qt.CursorShape.PointingHandCursor,
        )

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        assert event
        self.zoomed.emit(0.8 ** (event.angleDelta().y() / 120))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().panel))
            if timed := self._panels(of_time=True):
                self._draw_timed(painter, timed)
            if own := self._panels(of_time=False):
                self._draw_own(painter, own)

    def _panels(self, *, of_time: bool) -> list[Panel]:
        panels = self.working.panels if self.working else ()
        return [panel for panel in panels if (panel.x_label is None) == of_time]

    def _areas(self) -> tuple[QRectF, QRectF]:
        """For the panels of time, and for those with an axis of their own."""
        whole = QRectF(self.rect()).adjusted(0, 6, -_MARGIN_PX, -4)
        if not (self._panels(of_time=True) and self._panels(of_time=False)):
            return whole, whole
        if whole.width() > _WIDE * whole.height():
            own_px = _OWN_AXES_SHARE * whole.width()
            return whole.adjusted(0, 0, -own_px, 0), whole.adjusted(whole.width() - own_px, 0, 0, 0)
        own_px = _OWN_AXES_SHARE * whole.height()
        return whole.adjusted(0, 0, 0, -own_px), whole.adjusted(0, whole.height() - own_px, 0, 0)

    def _sheet(self) -> Sheet:
        box, (start_s, end_s) = (
            self._areas()[0].adjusted(plot.GUTTER_PX, 0, 0, -AXIS_PX),
            self.span_s,
        )
        return Sheet(box=box, leads=(0,), start_s=start_s, px_per_s=box.width() / (end_s - start_s))

    def _draw_timed(self, painter: QPainter, panels: Sequence[Panel]) -> None:
        assert self.working
        sheet = self._sheet()
        boxes = _divided(sheet.box, len(panels), down=True)
        for whole, room in zip(panels, boxes, strict=True):
            panel = cut_to(whole, self.span_s)
            unit = f" ({panel.y_label})" * bool(panel.y_label)
            box = _headed(painter, room, panel.title + unit, panel)
            x = sheet.x(self.working.focus.time_s)
            painter.fillRect(
                QRectF(x - 5, box.top(), 10, box.height()), tint(colours().accent, 0.16)
            )
            _draw(plot.Plot(painter, box, self.span_s, _range_up(panel)), panel)
        draw_time_axis(painter, sheet, self._session.clock)

    def _draw_own(self, painter: QPainter, panels: Sequence[Panel]) -> None:
        area = self._areas()[1]
        is_one_axis = len({panel.x_label for panel in panels}) == 1
        down = is_one_axis or area.width() < _WIDE * area.height()
        for panel, room in zip(panels, _divided(area, len(panels), down=down), strict=True):
            box = _headed(
                painter, room.adjusted(plot.GUTTER_PX + 8, 0, 0, -2 * LINE_PX), panel.title, panel
            )
            alike = [other for other in panels if other.x_label == panel.x_label]
            across = plot.range_of([curve.x for other in alike for curve in other.curves], 0.03)
            frame = plot.Plot(painter, box, across, _range_up(panel))
            frame.rule_across(str(panel.x_label))
            frame.name_up(panel.y_label)
            _draw(frame, panel)


def _headed(painter: QPainter, room: QRectF, title: str, panel: Panel) -> QRectF:
    """Draws a panel's heading, and gives the room that is left."""
    lines = plot.heading_lines(title, panel.curves, room.width(), painter)
    plot.draw_heading(painter, room.adjusted(0, 3, 0, 0), title, panel.curves)
    return room.adjusted(0, lines * LINE_PX + 5, 0, 0)


def _draw(frame: plot.Plot, panel: Panel) -> None:
    """A panel with its own axes and no unit is a sketch, so it gets no scale."""
    if frame.box.height() > 0:
        frame.rule_up(numbered=bool(panel.y_label) or panel.x_label is None)
        frame.draw(panel.curves)


def _range_up(panel: Panel) -> plot.Range:
    """Where lines are fitted to a small part of a beat, that part gets the room."""
    whole, *others = panel.curves or (None,)
    fitted = [curve for curve in others if curve.style == "line" and len(curve.x) > 1]
    is_beat = whole and panel.x_label and len(whole.x) > 1 and (np.diff(whole.x) > 0).all()
    if whole and is_beat and fitted and all(np.ptp(c.x) < np.ptp(whole.x) / 2 for c in fitted):
        return plot.range_of([np.zeros(1), *(curve.y for curve in fitted)], padding=0.5)
    return plot.range_of([curve.y for curve in panel.curves])


def _divided(area: QRectF, count: int, *, down: bool) -> list[QRectF]:
    width, height = area.width() / (1 if down else count), area.height() / (count if down else 1)
    step = QPointF(0, height) if down else QPointF(width, 0)
    return [
        QRectF(area.left(), area.top(), width, height).translated(step * n) for n in range(count)
    ]
