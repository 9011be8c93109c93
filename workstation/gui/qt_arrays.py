"""Qt's points, shapes and images on numpy's memory, to draw thousands in one call."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PyQt6 import sip
from PyQt6.QtCore import QLineF, QRectF, QSize
from PyQt6.QtGui import QColor, QImage, QPolygonF

from workstation.model.arrays import Floats


def polygon(count: int) -> tuple[QPolygonF, Floats]:
    """With the x and y of its points, as (count, 2), to be filled in."""
    made = QPolygonF()
    made.resize(count)
    memory: Any = made.data()
    memory.setsize(count * 2 * np.float64().nbytes)
    return made, np.frombuffer(memory, np.float64).reshape(count, 2)


def shapes(kind: type[QLineF | QRectF], count: int) -> tuple[Any, Floats]:
    """With the four numbers of each, as (count, 4), to be filled in."""
    untyped: Any = sip
    made = untyped.array(kind, count)
    return made, np.frombuffer(untyped.voidptr(made, count * 32), np.float64).reshape(count, 4)


def shades(colour: QColor, opacities: Floats) -> NDArray[np.uint32]:
    """The pixels of `image_of` for a colour at some opacities."""
    parts = np.outer(opacities, [255, colour.red(), colour.green(), colour.blue()])
    return np.rint(parts).astype(np.uint32) @ np.array([1 << 24, 1 << 16, 1 << 8, 1], np.uint32)


def opaque_image(size: QSize) -> QImage:
    """Of the kind that is quickest to draw on. It is yet to be filled."""
    return QImage(size, QImage.Format.Format_RGB32)


def channels_of(image: QImage) -> NDArray[np.uint8]:
    """An `opaque_image`'s own memory, as (rows, columns, 4)."""
    memory: Any = image.bits()
    memory.setsize(image.sizeInBytes())
    return np.frombuffer(memory, np.uint8).reshape(image.height(), image.width(), 4)


def image_of(pixels: NDArray[np.uint32]) -> QImage:
    """Of (rows, columns) of premultiplied ARGB, which must outlive it."""
    memory: Any = pixels.data
    height, width = pixels.shape
    return QImage(memory, width, height, QImage.Format.Format_ARGB32_Premultiplied)


def image_by_table(places: NDArray[Any], table: list[int]) -> QImage:
    """Of (rows, columns) of bytes, each a place in a table of ARGB colours."""
    memory: Any = places.data
    height, width = places.shape
    image = QImage(memory, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable(table)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
