"""The cursor and the selected stretch on a sheet: how they look, and selecting with the mouse."""

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation.gui.canvas import Gesture
from workstation.gui.cursor import Cursor
from workstation.gui.paper.sheet import Sheet
from workstation.gui.theme import colours, tint


def draw_cursor(painter: QPainter, sheet: Sheet, cursor: Cursor, opacity: float = 1.0) -> None:
    accent = colours().accent
    if cursor.span_s and sheet.shows(*cursor.span_s):
        painter.fillRect(sheet.span(*cursor.span_s), tint(accent, 0.16))
    if sheet.shows(cursor.time_s, cursor.time_s):
        x = round(sheet.x(cursor.time_s))
        painter.fillRect(QRectF(x, sheet.box.top(), 1, sheet.box.height()), tint(accent, opacity))
        painter.fillRect(QRectF(x - 2, sheet.box.top(), 5, 3), QColor(accent))


def selecting(cursor: Cursor, sheet: Sheet, point: QPointF, anchor_s: float) -> Gesture:
    """With Shift: a drag selects what it crosses, and a click all from `anchor_s`."""
    pressed_s, lead = sheet.time_at(point.x()), sheet.lead_at(point.y())

    def select(from_s: float, to_s: float) -> None:
        cursor.select(from_s, to_s, lead)

    return Gesture(
        click=lambda: select(anchor_s, pressed_s),
        drag=lambda to: select(pressed_s, sheet.time_at(to.x())),
        pointer=Qt.CursorShape.IBeamCursor,
    )
