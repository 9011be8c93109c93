"""The power of the normal intervals, in five-minute segments that overlap by half."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Floats, Ints
from workstation_plugins import cubic
from workstation_plugins.measurements.hrv.intervals import NormalIntervals
from workstation_plugins.measurements.hrv.time_domain import SEGMENT_S

LF_HZ = (0.04, 0.15)
HF_HZ = (0.15, 0.4)
_GRID_HZ = 2
_SHORTEST_S = 120.0
_LEAST_COVERED = 0.85
_SEGMENTS_AT_ONCE = 128
_SPLINE_REACH = 20
"""Intervals farther away do not move a spline."""


@dataclass(frozen=True, eq=False)
class Spectra:
    time_s: Floats
    """The middle of each segment that has enough normal intervals."""
    frequency_hz: Floats
    density: Floats
    """(segments, frequencies) in ms² per hertz."""

    @classmethod
    def of(cls, normal: NormalIntervals) -> Self:
        if normal.covered_s < _SHORTEST_S:
            return cls(np.empty(0), np.empty(0), np.empty((0, 0)))
        count = math.ceil((normal.time_s[-1] - normal.time_s[0]) * _GRID_HZ)
        length = min(round(SEGMENT_S * _GRID_HZ), count)
        starts = np.arange(0, count - length + 1, length // 2)
        parts = np.array_split(starts, math.ceil(len(starts) / _SEGMENTS_AT_ONCE))
        time_s, density = zip(*(_densities(normal, part, length) for part in parts), strict=True)
        frequency_hz = np.fft.rfftfreq(length, 1 / _GRID_HZ)
        return cls(np.concatenate(time_s), frequency_hz, np.concatenate(density))

    def between(self, start_s: float, end_s: float) -> Self:
        rows = slice(*self.time_s.searchsorted([start_s, end_s]))
        return type(self)(self.time_s[rows], self.frequency_hz, self.density[rows])

    def power_ms2(self, band_hz: tuple[float, float]) -> float:
        """The mean over the segments; NaN without one."""
        if not len(self.time_s):
            return math.nan
        band = slice(*self.frequency_hz.searchsorted(np.array(band_hz) - 1e-9))
        return float(self.density[:, band].sum(axis=1).mean() * self.frequency_hz[1])


def _densities(normal: NormalIntervals, starts: Ints, length: int) -> tuple[Floats, Floats]:
    """The middle and the spectrum of the covered ones among some segments of the grid."""
    grid_s = normal.time_s[0] + np.arange(starts[0], starts[-1] + length) / _GRID_HZ
    after = normal.time_s[:-1].searchsorted(grid_s)
    covered = normal.time_s[after] - grid_s <= normal.nn_ms[after] / 1000
    near = slice(max(after[0] - _SPLINE_REACH, 0), after[-1] + _SPLINE_REACH)
    known = normal.time_s[near], normal.nn_ms[near]
    # Straight lines would flatten the HF band, and a spline swings wildly across a gap.
    nn_ms = np.interp(grid_s, *known)
    nn_ms[covered] = cubic.through(*known, cubic.natural_slopes(*known), grid_s[covered])

    starts = starts - starts[0]
    starts = starts[sliding_window_view(covered, length)[starts].mean(1) >= _LEAST_COVERED]
    segments, window = sliding_window_view(nn_ms, length)[starts], np.hanning(length)
    waves = np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * window)
    return grid_s[starts + length // 2], 2 * np.abs(waves) ** 2 / (_GRID_HZ * np.sum(window**2))
