"""The power of the normal intervals, in five-minute segments that overlap by half."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Floats
from workstation_plugins import cubic
from workstation_plugins.measurements.hrv.intervals import NormalIntervals
from workstation_plugins.measurements.hrv.time_domain import SEGMENT_S

LF_HZ = (0.04, 0.15)
HF_HZ = (0.15, 0.4)
_GRID_HZ = 2
_SHORTEST_S = 120.0
_LEAST_COVERED = 0.85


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
        grid_s = np.arange(normal.time_s[0], normal.time_s[-1], 1 / _GRID_HZ)
        after = normal.time_s.searchsorted(grid_s)
        covered = normal.time_s[after] - grid_s <= normal.nn_ms[after] / 1000
        # Straight lines would flatten the HF band, and a spline swings wildly across a gap.
        nn_ms = np.interp(grid_s, normal.time_s, normal.nn_ms)
        slopes = cubic.natural_slopes(normal.time_s, normal.nn_ms)
        nn_ms[covered] = cubic.through(normal.time_s, normal.nn_ms, slopes, grid_s[covered])

        length = min(round(SEGMENT_S * _GRID_HZ), len(grid_s))
        starts = np.arange(0, len(grid_s) - length + 1, length // 2)
        starts = starts[sliding_window_view(covered, length)[starts].mean(1) >= _LEAST_COVERED]
        segments, window = sliding_window_view(nn_ms, length)[starts], np.hanning(length)
        waves = np.fft.rfft((segments - segments.mean(axis=1, keepdims=True)) * window)
        density = 2 * np.abs(waves) ** 2 / (_GRID_HZ * np.sum(window**2))
        return cls(grid_s[starts + length // 2], np.fft.rfftfreq(length, 1 / _GRID_HZ), density)

    def between(self, start_s: float, end_s: float) -> Self:
        rows = slice(*self.time_s.searchsorted([start_s, end_s]))
        return type(self)(self.time_s[rows], self.frequency_hz, self.density[rows])

    def power_ms2(self, band_hz: tuple[float, float]) -> float:
        """The mean over the segments; NaN without one."""
        if not len(self.time_s):
            return math.nan
        band = slice(*self.frequency_hz.searchsorted(np.array(band_hz) - 1e-9))
        return float(self.density[:, band].sum(axis=1).mean() * self.frequency_hz[1])
