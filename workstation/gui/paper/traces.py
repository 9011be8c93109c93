"""Signals as lines, with no more points than the screen can show."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, qPremultiply

from workstation.gui.paper.sheet import Sheet
from workstation.gui.qt_arrays import image_of, polygon, shapes
from workstation.gui.theme import pen, tint
from workstation.model.arrays import Floats, known_median, runs
from workstation.model.recording import Recording, Signal

_SOLID_BELOW_PX_PER_S = 12.0
_BOLD_FROM_LANE_PX = 170
_CENTRING_BLOCKS = 7
_SPARSE_SHARE = 0.3


@dataclass(frozen=True, eq=False)
class Excerpt:
    """What a sheet shows of a signal: the extremes, as (leads, bins), of bins of time."""

    time_s: Floats
    low_mv: Floats
    high_mv: Floats
    is_every_sample: bool

    @classmethod
    def of(cls, signal: Signal, recording: Recording, sheet: Sheet, ratio: float) -> Self:
        start, stop = recording.sample_at(sheet.start_s), recording.sample_at(sheet.end_s) + 2
        columns = round((stop - start) / recording.fs_hz * sheet.px_per_s * ratio)
        first, low, high = signal.envelope(start - 1, stop, max(columns, 1))
        size = int(first[1] - first[0]) if len(first) > 1 else 1
        return cls((first + (size - 1) / 2) / recording.fs_hz, low, high, size == 1)

    @cached_property
    def line(self) -> tuple[Floats, Floats]:
        """Each bin's extremes in the order that the trace passes them, so a slope is one line."""
        if self.is_every_sample:
            return self.time_s, self.low_mv
        low, high, middle = self.low_mv, self.high_mv, self.low_mv + self.high_mv
        rising = np.diff(middle, append=np.float32(np.nan)) > 0
        pairs = np.stack([np.where(rising, low, high), np.where(rising, high, low)], axis=-1)
        quarters_s = np.array([-1, 1]) * (self.time_s[1] - self.time_s[0]) / 4
        return np.add.outer(self.time_s, quarters_s).ravel(), pairs.reshape(len(low), -1)

    def usual_range_mv(self) -> Floats:
        """(trough and peak, leads), heedless of one wild beat; NaN in a gap."""
        if not len(self.time_s):
            return np.full((2, len(self.low_mv)), np.nan)
        blocks = np.arange(_CENTRING_BLOCKS) * len(self.time_s) // _CENTRING_BLOCKS
        low = np.fmin.reduceat(self.low_mv, blocks, axis=1)
        high = np.fmax.reduceat(self.high_mv, blocks, axis=1)
        return known_median(np.stack([low, high]))


def pixel_ratio(painter: QPainter) -> float:
    """The screen's pixels to each of those that the layout is in."""
    device = painter.device()
    return device.devicePixelRatioF() if device else 1.0


def pixel_columns(painter: QPainter, left: float, right: float) -> Floats:
    """A place for an upright stroke on each of the screen's pixels."""
    ratio = pixel_ratio(painter)
    return (np.arange(math.ceil(left * ratio), right * ratio) + 0.25) / ratio


def draw_trace(
    painter: QPainter, sheet: Sheet, excerpt: Excerpt, lead: int, zero_y: float, colour: str
) -> None:
    is_band = sheet.px_per_s < _SOLID_BELOW_PX_PER_S and not excerpt.is_every_sample
    # A wild sample would cost a line millions of pixels long. A line keeps its slope for a while.
    beyond_px = 0 if is_band else sheet.box.height()
    limits = sheet.box.top() - beyond_px, sheet.box.bottom() + beyond_px

    def y(mv: Floats) -> Floats:
        return (zero_y - mv[lead] * sheet.px_per_mv).clip(*limits)

    if is_band:
        edges_y = y(excerpt.high_mv), y(excerpt.low_mv)
        draw_band(painter, sheet.x(excerpt.time_s), *edges_y, tint(colour, 0.6))
    else:
        time_s, mv = excerpt.line
        draw_line(painter, sheet.x(time_s), y(mv), colour, bold=sheet.lane_px >= _BOLD_FROM_LANE_PX)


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
    painter.setPen(pen(colour, style))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    known = np.isfinite(y)
    for start, stop in [(0, len(y))] if known.all() else zip(*runs(known), strict=True):
        line, points = polygon(int(stop - start))
        for shift in shifts:
            points[:, 0], points[:, 1] = x[start:stop] + shift / 2, y[start:stop] + shift
            painter.drawPolyline(line)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def draw_band(
    painter: QPainter, x: Floats, top_y: Floats, bottom_y: Floats, colour: str | QColor
) -> None:
    """Filled between two curves that have a point on every pixel, and broken at NaN.

    A picture is quickest, but lines are when a few tall peaks would leave most of it empty.
    """
    if not np.isfinite(top_y).any():
        return
    ratio = pixel_ratio(painter)
    columns = np.arange(math.floor(x[0] * ratio), math.floor(x[-1] * ratio) + 1)
    first = np.minimum(np.searchsorted(x * ratio, columns), len(x) - 1)
    top, bottom = np.fmin.reduceat(top_y, first) * ratio, np.fmax.reduceat(bottom_y, first) * ratio
    gaps = np.isnan(top)
    # Each column is long enough to meet its neighbour.
    top[1:], bottom[1:] = np.fmin(top[1:], bottom[:-1]), np.fmax(bottom[1:], top[:-1])
    rows = np.arange(int(np.fmin.reduce(top)), int(np.fmax.reduce(bottom)) + 1, dtype=np.int16)
    if np.nansum(bottom - top) < _SPARSE_SHARE * len(rows) * len(columns):
        top_y, bottom_y = ((np.floor(edge[~gaps]) + 0.25) / ratio for edge in (top, bottom))
        draw_strokes(painter, (columns[~gaps] + 0.25) / ratio, top_y, bottom_y, colour)
        return
    top[gaps], bottom[gaps] = 1, 0
    inside = (rows[:, None] >= top.astype(np.int16)) & (rows[:, None] <= bottom.astype(np.int16))
    pixels, width = inside * np.uint32(qPremultiply(QColor(colour).rgba())), len(columns)
    picture = image_of(pixels)
    painter.drawImage(QRectF(*(np.array([columns[0], rows[0], width, len(rows)]) / ratio)), picture)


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


def draw_dots(painter: QPainter, x: Floats, y: Floats, colour: str, size_px: int) -> None:
    """Small squares, in one call."""
    if not len(x):
        return
    dots, boxes = shapes(QRectF, len(x))
    boxes[:, 0], boxes[:, 1], boxes[:, 2:] = x - size_px / 2, y - size_px / 2, size_px
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRects(dots)
    painter.setBrush(Qt.BrushStyle.NoBrush)
