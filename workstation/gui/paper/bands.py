"""Areas between two curves, as a trace becomes when many beats share a pixel."""

import math

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter

from workstation.gui.paper.strokes import draw_strokes, pixel_ratio
from workstation.gui.qt_arrays import image_by_table
from workstation.model.arrays import Floats, Ints

_SPARSE_SHARE = 0.15
_COUNTS_A_WORD = 8


def draw_bands(
    painter: QPainter, x: Floats, top_y: Floats, bottom_y: Floats, colour: QColor
) -> None:
    """The edges are (points,) or (bands, points), with a point on every pixel and NaN in gaps.

    One picture of them all is quickest, but lines are when most of it would be empty.
    """
    if not np.isfinite(top_y).any():
        return
    ratio = pixel_ratio(painter)
    columns = np.arange(math.floor(x[0] * ratio), math.floor(x[-1] * ratio) + 1)
    first = np.minimum(np.searchsorted(x * ratio, columns), len(x) - 1)
    top = np.floor(np.fmin.reduceat(np.atleast_2d(top_y), first, axis=1) * ratio)
    bottom = np.floor(np.fmax.reduceat(np.atleast_2d(bottom_y), first, axis=1) * ratio)
    known = ~np.isnan(top + bottom)
    # Each column is long enough to meet its neighbour.
    top[:, 1:], bottom[:, 1:] = (
        np.fmin(top[:, 1:], bottom[:, :-1]),
        np.fmax(bottom[:, 1:], top[:, :-1]),
    )
    column, top, bottom = np.nonzero(known)[1], top[known].astype(int), bottom[known].astype(int)
    if not len(column):
        return
    highest = top.min()
    height = bottom.max() - highest + 1
    if (bottom - top).sum() < _SPARSE_SHARE * height * len(columns):
        x, top_y, bottom_y = ((pixels + 0.25) / ratio for pixels in (columns[column], top, bottom))
        draw_strokes(painter, x, top_y, bottom_y, colour)
        return
    depth = _depth(column, top - highest, bottom - highest + 1, (height, len(columns)))
    opacities = 1 - (1 - colour.alphaF()) ** np.arange(len(known) + 1)
    table = [round(255 * opacity) << 24 | colour.rgb() & 0xFFFFFF for opacity in opacities.tolist()]
    place = QRectF(*np.array([columns[0], highest, depth.shape[1], height]) / ratio)
    painter.drawImage(place, image_by_table(depth, table))


def _depth(column: Ints, start: Ints, stop: Ints, shape: tuple[int, int]) -> Ints:
    """How many upright strokes cover each pixel. The width is rounded up to whole words."""
    width = -(-shape[1] // _COUNTS_A_WORD) * _COUNTS_A_WORD
    ends = np.zeros((2, shape[0] + 1, width), np.uint8)
    for marks, row in zip(ends, (start, stop), strict=True):
        np.add.at(marks.ravel(), row * width + column, np.uint8(1))
    # Eight columns are summed as one number. No count is negative, so none borrows from the next.
    starts, stops = ends.view(np.uint64)
    return np.cumsum(starts - stops, axis=0)[:-1].view(np.uint8)
