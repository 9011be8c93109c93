"""The slow part of a widget's picture, kept for as long as what it shows stays the same."""

from collections.abc import Callable, Iterable

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtWidgets import QWidget

from workstation.gui.qt_arrays import opaque_image
from workstation.gui.theme import colours
from workstation.gui.timers import timer

_FIRST_TURN_MS, _BETWEEN_TURNS_MS = 60, 5


class Backdrop:
    def __init__(self, widget: QWidget, draw: Callable[[QPainter], None]) -> None:
        self._widget, self._draw = widget, draw
        self._picture = QImage()
        self._shown: object = None
        self._is_whole = True
        self._outdated: list[QRectF] = []
        self._in_turn: list[QRectF] = []
        self._next_turn = timer(widget, self._take_turn)

    def outdate(self, part: QRectF) -> None:
        """Has only that part drawn again."""
        self._outdated.append(part)

    def outdate_in_turn(self, parts: Iterable[QRectF]) -> None:
        """Has them drawn again one after another, so that the window answers in between."""
        self._in_turn = [*parts]
        self._next_turn.start(_FIRST_TURN_MS)

    def give_up(self) -> None:
        """Called while drawing, if that fails: the picture is shown, but not kept."""
        self._is_whole = False

    def picture(self, *shown: object) -> QImage:
        ratio, size = self._widget.devicePixelRatioF(), self._widget.size()
        shown = (*shown, size, ratio, colours().name)
        outdated, self._outdated = self._outdated, []
        if shown != self._shown:
            if self._picture.size() != size * ratio:
                self._picture = opaque_image(size * ratio)
            self._shown, self._is_whole, self._in_turn = None, True, []
            self._fill(self._picture, QPointF())
            self._shown = shown if self._is_whole else None
            return self._picture
        for part in outdated:
            in_pixels = QRectF(part.topLeft() * ratio, part.size() * ratio).toAlignedRect()
            if not (in_pixels := in_pixels & self._picture.rect()).isEmpty():
                patch, corner = opaque_image(in_pixels.size()), QPointF(in_pixels.topLeft()) / ratio
                self._fill(patch, corner)
                with QPainter(self._picture) as painter:
                    painter.drawImage(corner, patch)
        return self._picture

    def _fill(self, picture: QImage, corner: QPointF) -> None:
        picture.setDevicePixelRatio(self._widget.devicePixelRatioF())
        picture.fill(QColor(colours().panel))
        with QPainter(picture) as painter:
            painter.translate(-corner)
            self._draw(painter)

    def _take_turn(self) -> None:
        if self._in_turn:
            self.outdate(part := self._in_turn.pop(0))
            self._widget.repaint(part.toAlignedRect())
            self._next_turn.start(_BETWEEN_TURNS_MS)
