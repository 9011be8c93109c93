"""Signals as lines, with no more points than the screen can show."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from PyQt6.QtGui import QPainter

from workstation.gui.paper.bands import draw_bands
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line
from workstation.gui.theme import tint
from workstation.model.arrays import Floats, known_median
from workstation.model.recording import Recording, Signal

_SOLID_BELOW_PX_PER_S = 12.0
_BOLD_FROM_LANE_PX = 170
_CENTRING_BLOCKS = 7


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
        """(trough and peak, leads), ignoring one wild beat; NaN in a gap."""
        if not len(self.time_s):
            return np.full((2, len(self.low_mv)), np.nan)
        blocks = np.arange(_CENTRING_BLOCKS) * len(self.time_s) // _CENTRING_BLOCKS
        low = np.fmin.reduceat(self.low_mv, blocks, axis=1)
        high = np.fmax.reduceat(self.high_mv, blocks, axis=1)
        return known_median(np.stack([low, high]))


def draw_trace(
    painter: QPainter, sheet: Sheet, excerpt: Excerpt, lead: int, zero_y: float, colour: str
) -> None:
    draw_traces(painter, sheet, excerpt, {lead: zero_y}, colour)


def draw_traces(
    painter: QPainter, sheet: Sheet, excerpt: Excerpt, zeros_y: Mapping[int, float], colour: str
) -> None:
    """Some leads, each with the height of its 0 mV."""
    is_band = sheet.px_per_s < _SOLID_BELOW_PX_PER_S and not excerpt.is_every_sample
    # A wild sample would give a line millions of pixels long. Clipped well outside the sheet,
    # a line keeps its slope inside it.
    beyond_px = 0 if is_band else sheet.box.height()
    limits = sheet.box.top() - beyond_px, sheet.box.bottom() + beyond_px
    zero_y = np.array([*zeros_y.values()], np.float32)[:, None]

    def y(mv: Floats) -> Floats:
        return (zero_y - mv[[*zeros_y]] * sheet.px_per_mv).clip(*limits)

    if is_band:
        edges_y = y(excerpt.high_mv), y(excerpt.low_mv)
        draw_bands(painter, sheet.x(excerpt.time_s), *edges_y, tint(colour, 0.6))
        return
    time_s, mv = excerpt.line
    x, is_bold = sheet.x(time_s), sheet.lane_px >= _BOLD_FROM_LANE_PX
    for lead_y in y(mv):
        draw_line(painter, x, lead_y, colour, bold=is_bold)
