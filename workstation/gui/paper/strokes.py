"""Lines and dots by the thousand, placed on the screen's own pixels."""

import math
from collections.abc import Iterable

import numpy as np
from PyQt6.QtCore import QLineF, QPointF, QRectF, QSizeF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPen

from workstation.gui.paper.dashes import dashes
from workstation.gui.paper.sheet import Sheet
from workstation.gui.qt_arrays import channels_of, polygon, shapes
from workstation.gui.theme import pen
from workstation.model.arrays import Floats, runs
from workstation_native import Kernels

_C = Kernels(__file__)
_OVERHANG_PX = 16


def pixel_ratio(painter: QPainter) -> float:
    """The screen's pixels to each of those that the layout is in."""
    device = painter.device()
    return device.devicePixelRatioF() if device else 1.0


def painted_area(painter: QPainter) -> QRectF:
    """What is worth drawing, since the picture may be a small part of the whole."""
    device, shift = painter.device(), painter.worldTransform()
    assert device is not None
    size = QSizeF(device.width(), device.height())
    if isinstance(device, QImage):
        size = device.deviceIndependentSize()
    return QRectF(QPointF(-shift.dx(), -shift.dy()), size)


def painted_x(painter: QPainter, left: float, right: float) -> tuple[float, float]:
    """The part of a range that is worth drawing, with what may reach in from beside it."""
    area = painted_area(painter)
    return max(left, area.left() - _OVERHANG_PX), min(right, area.right() + _OVERHANG_PX)


def painted_s(painter: QPainter, sheet: Sheet) -> tuple[float, float]:
    left, right = painted_x(painter, sheet.left, sheet.right)
    return sheet.time_at(left), sheet.time_at(right)


def pixel_columns(painter: QPainter, left: float, right: float) -> Floats:
    """A place for an upright stroke on each of the screen's pixels."""
    ratio, (left, right) = pixel_ratio(painter), painted_x(painter, left, right)
    return (np.arange(math.ceil(left * ratio), right * ratio) + 0.25) / ratio


def draw_line(
    painter: QPainter,
    x: Floats,
    y: Floats,
    colour: str | QColor,
    style: Qt.PenStyle = Qt.PenStyle.SolidLine,
    *,
    bold: bool = False,
) -> None:
    """A smooth line that breaks at NaN."""
    ratio = pixel_ratio(painter)
    # A thick pen is slow, so a line is thickened by drawing it again beside itself.
    shifts = (0.0, 0.8 / ratio) if bold or ratio >= 1.5 else (0.0,)
    if not isinstance(image := painter.device(), QImage):
        painter.setPen(pen(colour, style))
    elif style != Qt.PenStyle.SolidLine:
        painter.setPen(QPen(dashes(QColor(colour).name(), style, ratio), 0))
    else:
        _draw_on_image(painter, image, x, y, QColor(colour), shifts)
        return
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    known = np.isfinite(y)
    for start, stop in [(0, len(y))] if known.all() else zip(*runs(known), strict=True):
        line, points = polygon(int(stop - start))
        for shift in shifts:
            points[:, 0], points[:, 1] = x[start:stop] + shift / 2, y[start:stop] + shift
            painter.drawPolyline(line)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def _draw_on_image(
    painter: QPainter,
    image: QImage,
    x: Floats,
    y: Floats,
    colour: QColor,
    shifts: tuple[float, ...],
) -> None:
    """Straight into its memory, which is several times faster than Qt."""
    placing, clip = painter.deviceTransform(), image.rect()
    if painter.hasClipping():
        clip = placing.mapRect(painter.clipBoundingRect()).toRect()
    edges = clip.left(), clip.top(), clip.right() + 1, clip.bottom() + 1
    scale, pixels = placing.m11(), channels_of(image)
    for shift in shifts:
        at = placing.dx() + scale * shift / 2, placing.dy() + scale * shift
        _C.draw_line(x, y, scale, *at, colour.rgba(), edges, pixels)


def draw_strokes(
    painter: QPainter,
    x: Floats,
    top_y: Floats | float,
    bottom_y: Floats | float,
    colour: str | QColor,
) -> None:
    """Upright lines, in one call."""
    if not len(x):
        return
    lines, ends = shapes(QLineF, len(x))
    ends[:, 0], ends[:, 1], ends[:, 2], ends[:, 3] = x, top_y, x, bottom_y
    painter.setPen(pen(colour))
    painter.drawLines(lines)


def draw_rules(painter: QPainter, lines: Iterable[QRectF], colour: str, style: Qt.PenStyle) -> None:
    """Each line is a box without height or without width."""
    ratio = pixel_ratio(painter)
    for line in lines:
        painter.fillRect(line.adjusted(0, 0, 1 / ratio, 1 / ratio), dashes(colour, style, ratio))


def draw_frame(painter: QPainter, box: QRectF, colour: str, style: Qt.PenStyle) -> None:
    left, top, width, height = map(round, (box.left(), box.top(), box.width(), box.height()))
    level = (QRectF(left, y, width, 0) for y in (top, top + height))
    upright = (QRectF(x, top, 0, height) for x in (left, left + width))
    draw_rules(painter, [*level, *upright], colour, style)


def draw_dots(painter: QPainter, x: Floats, y: Floats, colour: str, size_px: int) -> None:
    draw_boxes(painter, x - size_px / 2, y - size_px / 2, size_px, size_px, colour)


def draw_boxes(
    painter: QPainter,
    left: Floats,
    top: Floats | float,
    width: Floats | float,
    height: Floats | float,
    colour: str,
) -> None:
    """Filled, in one call."""
    if not len(left):
        return
    boxes, sides = shapes(QRectF, len(left))
    sides[:, 0], sides[:, 1], sides[:, 2], sides[:, 3] = left, top, width, height
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRects(boxes)
    painter.setBrush(Qt.BrushStyle.NoBrush)
