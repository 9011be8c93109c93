"""Any number of tiles in rows, chosen with the mouse and the keys. Only those in view are drawn."""

import math
from collections.abc import Callable

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, QSize, Qt, pyqtSignal
from PyQt6.QtGui import (
    QColor,
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PyQt6.QtWidgets import QAbstractScrollArea, QScrollBar, QWidget

from workstation.gui.canvas import draw_remark
from workstation.gui.theme import colours
from workstation.model.arrays import Bools, Ints

_GAP_PX = 6
_GROWTHS = (1.8, 1.35, 1.0)
_Keys = Qt.KeyboardModifier


class TileGrid(QAbstractScrollArea):
    chosen_changed = pyqtSignal()
    entered = pyqtSignal()
    opened = pyqtSignal()

    def __init__(self, tile: QSize, draw: Callable[[QPainter, QRectF, int], None]) -> None:
        """`tile` is their least size: they fill their rows, and grow when they are few."""
        super().__init__()
        self._least = self._tile = tile
        self._draw = draw
        self._chosen = np.zeros(0, bool)
        self._kept: Bools | None = None
        """While the button is down: the tiles that stay chosen wherever the drag ends."""
        self.current = self._anchor = 0
        self.remark = ""
        self._bar, self.page = QScrollBar(), QWidget()
        self.setVerticalScrollBar(self._bar)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setViewport(self.page)
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumSize(tile.width() + 30, tile.height() + 2 * _GAP_PX)

    @property
    def count(self) -> int:
        return len(self._chosen)

    @property
    def chosen(self) -> Ints:
        return np.flatnonzero(self._chosen)

    def fill(self, count: int, current: int = 0, also: Ints | None = None) -> None:
        """With the current tile chosen, and `also` those."""
        self._chosen, self._kept = np.zeros(count, bool), None
        self._chosen[[] if also is None else also] = True
        self.current = self._anchor = min(current, max(count - 1, 0))
        self._chosen[self.current : self.current + 1] = True
        self._fit()
        self._reveal()

    def choose_all(self) -> None:
        self._chosen[:] = True
        self.page.update()
        self.chosen_changed.emit()

    def box(self, index: int) -> QRectF:
        row, column = divmod(index, self._columns)
        width = (self.page.width() - _GAP_PX) // self._columns
        top = _GAP_PX + row * self._row_px - self._bar.value()
        return QRectF(_GAP_PX + column * width, top, width - _GAP_PX, self._tile.height())

    def paintEvent(self, event: QPaintEvent | None) -> None:
        theme = colours()
        with QPainter(self.page) as painter:
            painter.fillRect(self.page.rect(), QColor(theme.window))
            if not self.count:
                draw_remark(painter, QRectF(self.page.rect()), self.remark)
            for index in self._in_view():
                box, is_chosen = self.box(index), self._chosen[index]
                is_live = is_chosen and self.hasFocus()
                painter.fillRect(box, QColor(theme.selected if is_live else theme.panel))
                painter.setClipRect(box)
                self._draw(painter, box, index)
                painter.setClipping(False)
                edge = theme.accent if is_live else theme.muted if is_chosen else theme.rule
                painter.setPen(QPen(QColor(edge), 2 if is_chosen else 1))
                painter.drawRect(box)
                if index == self.current and self.hasFocus():
                    mark = QRectF(box.left(), box.bottom() - 3, box.width(), 3)
                    painter.fillRect(mark, QColor(theme.accent))

    def focusInEvent(self, event: QFocusEvent | None) -> None:
        self.page.update()
        self.entered.emit()

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        self.page.update()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._fit()

    def mousePressEvent(self, event: QMouseEvent | None) -> None:
        if not event or (index := self._index_at(event.position())) is None:
            return
        is_adding = bool(event.modifiers() & _Keys.ControlModifier)
        self._kept = self._chosen & is_adding
        if event.modifiers() & _Keys.ShiftModifier:
            self._extend_to(index)
        else:
            self._anchor = index
            self._go(index, event.modifiers(), toggling=is_adding)

    def mouseMoveEvent(self, event: QMouseEvent | None) -> None:
        """A drag chooses the tiles from where it began. With Ctrl, it adds them."""
        if event and self._kept is not None:
            index = self._index_at(event.position())
            if index is not None and index != self.current:
                self._extend_to(index)

    def mouseReleaseEvent(self, event: QMouseEvent | None) -> None:
        self._kept = None

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        if event and self._index_at(event.position()) is not None:
            self.opened.emit()

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        assert event
        page = self._columns * max(self.page.height() // self._row_px, 1)
        steps: dict[int, int] = {
            Qt.Key.Key_Left: -1,
            Qt.Key.Key_Right: 1,
            Qt.Key.Key_Up: -self._columns,
            Qt.Key.Key_Down: self._columns,
            Qt.Key.Key_PageUp: -page,
            Qt.Key.Key_PageDown: page,
            Qt.Key.Key_Home: -self.count,
            Qt.Key.Key_End: self.count,
        }
        if self.count and event.key() in steps:
            index = min(max(self.current + steps[event.key()], 0), self.count - 1)
            self._go(index, event.modifiers())
        elif self.count and event.key() == Qt.Key.Key_Space:
            self._go(self.current, event.modifiers(), toggling=True)
        else:
            super().keyPressEvent(event)

    @property
    def _columns(self) -> int:
        return max((self.page.width() - _GAP_PX) // (self._tile.width() + _GAP_PX), 1)

    @property
    def _row_px(self) -> int:
        return self._tile.height() + _GAP_PX

    def _in_view(self) -> range:
        first = self._bar.value() // self._row_px
        stop = (self._bar.value() + self.page.height()) // self._row_px + 1
        return range(first * self._columns, min(stop * self._columns, self.count))

    def _index_at(self, point: QPointF) -> int | None:
        return next((n for n in self._in_view() if self.box(n).contains(point)), None)

    def _go(self, index: int, keys: Qt.KeyboardModifier, *, toggling: bool = False) -> None:
        self.current = index
        if toggling:
            self._chosen[index] ^= True
        elif not keys & _Keys.ControlModifier:
            self._anchor = self._anchor if keys & _Keys.ShiftModifier else index
            self._chosen[:] = False
            self._chosen[min(self._anchor, index) : max(self._anchor, index) + 1] = True
        self._reveal()

    def _extend_to(self, index: int) -> None:
        assert self._kept is not None
        self.current, self._chosen = index, self._kept.copy()
        self._chosen[min(self._anchor, index) : max(self._anchor, index) + 1] = True
        self._reveal()

    def _reveal(self) -> None:
        box = self.box(self.current)
        below, above = box.bottom() + _GAP_PX - self.page.height(), box.top() - _GAP_PX
        self._bar.setValue(self._bar.value() + round(min(max(below, 0), above)))
        self.page.update()
        self.chosen_changed.emit()

    def _fit(self) -> None:
        for growth in _GROWTHS:
            self._tile = self._least * growth
            height = math.ceil(self.count / self._columns) * self._row_px + _GAP_PX
            if height <= self.page.height():
                break
        self._bar.setRange(0, max(height - self.page.height(), 0))
        self._bar.setPageStep(self.page.height())
        self._bar.setSingleStep(self._row_px // 3)
