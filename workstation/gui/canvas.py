"""A widget that paints itself, and turns the mouse into clicks and drags."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from html import escape

from PyQt6.QtCore import QEvent, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QHelpEvent, QMouseEvent, QPainter, QWheelEvent
from PyQt6.QtWidgets import QApplication, QToolTip, QWidget

from workstation.gui.theme import colours
from workstation.gui.timers import timer

GRIP_PX = 5
"""How near the pointer must be to take hold of something."""
_DRAG_FROM_PX = 3
_LATER_MS = 40


@dataclass(frozen=True, kw_only=True)
class Gesture:
    """What a press of the left button would do."""

    click: Callable[[], object] = lambda: None
    drag: Callable[[QPointF], object] = lambda to: None
    drop: Callable[[QPointF], object] = lambda at: None
    pointer: Qt.CursorShape = Qt.CursorShape.ArrowCursor


class Canvas(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._held: tuple[Gesture, QPointF] | None = None
        self._dragging = False
        self._turned = 0.0
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def is_held(self) -> bool:
        """Whether the left button is down on it."""
        return self._held is not None

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        """Asked as the pointer hovers too, so it must change nothing."""
        return None

    def tip_at(self, point: QPointF) -> str:
        """What to say when the pointer rests there."""
        return ""

    def event(self, event: QEvent | None) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            tip = escape(self.tip_at(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), tip and f"<nobr>{tip}</nobr>", self)
            return True
        return super().event(event)

    def whole_notches(self, event: QWheelEvent) -> int:
        """How far the wheel has turned, with a touchpad's small turns added up."""
        self._turned += event.angleDelta().y() / 120
        notches = int(self._turned)
        self._turned -= notches
        return notches

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        assert event
        if event.button() == Qt.MouseButton.LeftButton:
            gesture = self.gesture_at(event.position(), event.modifiers())
            self._held = (gesture, event.position()) if gesture else None
            self._dragging = False

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        assert event
        if self._held is None:
            gesture = self.gesture_at(event.position(), event.modifiers())
            self.setCursor((gesture or Gesture()).pointer)
            return
        gesture, pressed_at = self._held
        self._dragging |= (event.position() - pressed_at).manhattanLength() >= _DRAG_FROM_PX
        if self._dragging:
            gesture.drag(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        assert event
        if self._held is None or event.button() != Qt.MouseButton.LeftButton:
            return
        (gesture, _), self._held = self._held, None
        if self._dragging:
            gesture.drop(event.position())
        else:
            gesture.click()


def paint_later(*widgets: QWidget) -> None:
    """Each in a turn of its own, where painting them with other work would stall the window."""
    for turn, widget in enumerate(widgets, 1):
        widget.setUpdatesEnabled(False)
        timer(widget, partial(widget.setUpdatesEnabled, True)).start(turn * _LATER_MS)


def draw_remark(painter: QPainter, box: QRectF, text: str) -> None:
    """Says why a plot is empty."""
    painter.setFont(QApplication.font())
    painter.setPen(QColor(colours().muted))
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    painter.drawText(box.adjusted(12, 0, -12, 0), flags, text)
