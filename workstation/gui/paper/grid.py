"""The millimetre grid, the calibration pulse and the time axis."""

from functools import lru_cache

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QBrush, QColor, QImage, QPainter, QPolygonF, QTransform

from workstation.gui.clock import Clock
from workstation.gui.paper.lettering import draw_centred, laid_out
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_strokes, painted_area, pixel_ratio
from workstation.gui.theme import colours, pen, plot_font

AXIS_PX = 18
_TICKS_S = (0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800)
_TICKS_H = (1, 2, 3, 6, 12, 24, 48, 168)


def draw_grid(painter: QPainter, box: QRectF, px_per_mm: float, origin: QPointF) -> None:
    """Squares of 1 mm and 5 mm, with a heavy crossing at `origin`."""
    theme, ratio = colours(), pixel_ratio(painter)
    tile_mm_px = max(round(px_per_mm * ratio), 1)
    brush = QBrush(_tile(tile_mm_px, theme.paper, theme.grid_minor, theme.grid_major))
    large_px = 5 * px_per_mm
    shift = QTransform.fromTranslate(origin.x() % large_px, origin.y() % large_px)
    brush.setTransform(shift.scale(px_per_mm / tile_mm_px, px_per_mm / tile_mm_px))
    painter.fillRect(box, brush)


def draw_calibration(
    painter: QPainter, left: float, zero_y: float, px_per_mm: float, px_per_mv: float
) -> None:
    """A step of 1 mV, one large square wide."""
    corners = (0, 0), (1, 0), (1, 1), (6, 1), (6, 0), (7, 0)
    points = [QPointF(left + mm * px_per_mm, zero_y - mv * px_per_mv) for mm, mv in corners]
    painter.setPen(pen(colours().muted))
    painter.drawPolyline(QPolygonF(points))


def draw_time_axis(painter: QPainter, sheet: Sheet, clock: Clock) -> None:
    """Round times, under the sheet."""
    if painted_area(painter).bottom() <= (top := sheet.box.bottom()):
        return
    steps_s = (*_TICKS_S, *(3600 * hours for hours in _TICKS_H))
    step_s = next((s for s in steps_s if s * sheet.px_per_s >= 104), steps_s[-1])
    first, last = (np.array([sheet.start_s, sheet.end_s]) + clock.offset_s) / step_s
    times_s = np.arange(np.ceil(first), last) * step_s - clock.offset_s
    colour = colours().muted
    draw_strokes(painter, sheet.x(times_s), top, top + 3, colour)
    # Without its seconds, an elapsed time could be read as minutes and seconds.
    with_seconds = step_s < 60 or clock.started is None
    for time_s in times_s.tolist():
        text, x = clock.text(time_s, seconds=with_seconds, tenths=step_s < 1), sheet.x(time_s)
        half = laid_out(text, plot_font())[1] / 2 + 1
        if x - half >= sheet.left - 30 and x + half <= sheet.right:
            draw_centred(painter, x, top + (3 + AXIS_PX) / 2, text, colour)


@lru_cache(maxsize=8)
def _tile(mm_px: int, paper: str, minor: str, major: str) -> QImage:
    size = 50 * mm_px
    tile = QImage(size, size, QImage.Format.Format_RGB32)
    tile.fill(QColor(paper))
    with QPainter(tile) as painter:
        for step, colour in (mm_px, minor if mm_px > 2 else paper), (5 * mm_px, major):
            for at in range(0, size, step):
                painter.fillRect(at, 0, 1, size, QColor(colour))
                painter.fillRect(0, at, size, 1, QColor(colour))
    return tile
