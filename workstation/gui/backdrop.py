"""The slow part of a widget's picture, kept for as long as what it shows stays the same."""

from collections.abc import Callable
from typing import Self

from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtWidgets import QWidget

from workstation.gui.qt_arrays import opaque_image
from workstation.gui.theme import colours

Draw = Callable[[QPainter], None]


class Backdrop:
    def __init__(self, widget: QWidget) -> None:
        self._widget = widget
        self._picture = QImage()
        self._shown: object = None
        self._is_whole = True
        self._outdated: list[QRectF] = []

    def __copy__(self) -> Self:
        new = type(self)(self._widget)
        new._picture, new._shown = self._picture.copy(), self._shown
        new._outdated = [*self._outdated]
        return new

    def outdate(self, part: QRectF) -> None:
        """Has only that part drawn again."""
        self._outdated.append(part)

    def give_up(self) -> None:
        """Called while drawing, if that fails: the picture is shown, but not kept."""
        self._is_whole = False

    def picture(self, draw: Draw, *shown: object) -> QImage:
        """`shown` is all that `draw` depends on, apart from the widget's size and the theme."""
        ratio, size = self._widget.devicePixelRatioF(), self._widget.size()
        shown = (*shown, size, ratio, colours().name)
        outdated, self._outdated = self._outdated, []
        if shown != self._shown:
            if self._picture.size() != size * ratio:
                self._picture = opaque_image(size * ratio)
            self._shown, self._is_whole = None, True
            self._fill(self._picture, QPointF(), draw)
            self._shown = shown if self._is_whole else None
            return self._picture
        for part in outdated:
            in_pixels = QRectF(part.topLeft() * ratio, part.size() * ratio).toAlignedRect()
            if not (in_pixels := in_pixels & self._picture.rect()).isEmpty():
                patch, corner = opaque_image(in_pixels.size()), QPointF(in_pixels.topLeft()) / ratio
                self._fill(patch, corner, draw)
                with QPainter(self._picture) as painter:
                    painter.drawImage(corner, patch)
        return self._picture

    def _fill(self, picture: QImage, corner: QPointF, draw: Draw) -> None:
        picture.setDevicePixelRatio(self._widget.devicePixelRatioF())
        picture.fill(QColor(colours().panel))
        with QPainter(picture) as painter:
            painter.translate(-corner)
            draw(painter)
