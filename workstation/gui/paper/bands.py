"""Areas between two curves, as a trace becomes when many beats share a pixel."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter

from workstation.gui.paper.strokes import pixel_ratio
from workstation.gui.qt_arrays import image_of, shades
from workstation.model.arrays import Floats
from workstation_native import Kernels

_C = Kernels(__file__)


def draw_bands(
    painter: QPainter, x: Floats, top_y: Floats, bottom_y: Floats, colour: QColor
) -> None:
    """The edges are (points,) or (bands, points), with a point on every pixel and NaN in gaps."""
    ratio = pixel_ratio(painter)
    x, top_y, bottom_y = x * ratio, np.atleast_2d(top_y * ratio), np.atleast_2d(bottom_y * ratio)
    highest = np.fmin.reduce(top_y, axis=None, initial=math.inf)
    lowest = np.fmax.reduce(bottom_y, axis=None, initial=-math.inf)
    if highest > lowest:
        return
    left, top = math.floor(x[0]), math.floor(highest)
    width, height = math.floor(x[-1]) + 1 - left, math.floor(lowest) + 1 - top
    steps, pixels = np.zeros((height + 1, width), np.uint8), np.empty((height, width), np.uint32)
    layered = _layered(colour.rgba())
    _C.paint_bands(x, top_y, bottom_y, left, top, layered, steps, pixels.view(np.uint8))
    place = QRectF(left / ratio, top / ratio, width / ratio, height / ratio)
    painter.drawImage(place, image_of(pixels))


@cache
def _layered(rgba: int) -> NDArray[np.uint8]:
    """A colour in 0 to 255 layers."""
    colour = QColor.fromRgba(rgba)
    return shades(colour, 1 - (1 - colour.alphaF()) ** np.arange(256)).view(np.uint8)
