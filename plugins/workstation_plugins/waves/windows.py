"""Beats cut out of a piece, and sampled at the same times whatever the recording's rate."""

import math
from functools import cache

import numpy as np

from workstation import Ecg, Floats, Ints
from workstation_plugins import cubic
from workstation_plugins.bands import Series
from workstation_plugins.shortcuts import cut_out

STEP_S = 0.004
OFFSET_S = np.arange(-70, 201) * STEP_S
"""The times, from the beat's mark, at which a whole beat is sampled."""
NEAR_QRS_S = OFFSET_S[OFFSET_S < 0.31]
"""The first of them, which is all that the QRS and the isoelectric point need."""

_GAUSSIAN_REACH_SIGMAS = 4
_OUTPUTS_AT_ONCE = 24


class Windows:
    """Cuts beats out of a piece, thinned to under 500 Hz."""

    def __init__(self, ecg: Ecg, offset_s: Floats = OFFSET_S) -> None:
        self._count = len(offset_s)
        self.stride = max(1, int(ecg.fs_hz * STEP_S))
        self.fs_hz = ecg.fs_hz / self.stride
        self.before, self.after = (math.ceil(abs(offset_s[n]) * self.fs_hz) for n in (0, -1))
        self.mv = over_samples(ecg, self.stride | 1)
        """At the full rate, but smoothed so that it can be thinned."""

    def cut(self, sample: Ints, before: int, after: int) -> Floats:
        """(leads, *sample.shape, window)."""
        return cut_out(self.mv, sample - before * self.stride, before + after + 1, self.stride)

    def resampled(self, mv: Floats) -> Floats:
        """Whole beats, cut from `before` to `after`, at the chosen offsets."""
        return _resampling(self.before, self.after, self.fs_hz, self._count)(mv)


def within(reach_s: float) -> slice:
    """The offsets that are nearer than this to the beat's mark."""
    return slice(OFFSET_S.searchsorted(-reach_s, "right"), OFFSET_S.searchsorted(reach_s))


def place_of(time_s: Floats) -> Ints:
    """That of the first offset from each time on, or the last. For NaN it is that of the mark."""
    return OFFSET_S[:-1].searchsorted(np.where(np.isnan(time_s), 0, time_s))


def over_samples(ecg: Ecg, count: int) -> Floats:
    """The running mean over an odd number of them."""
    return Series.of(ecg).filtered(np.full(count, 1 / count)).values if count > 1 else ecg.mv


def smoothed(mv: Floats, sigma_s: float) -> Floats:
    """Whole beats under a Gaussian filter."""
    rows = Series(mv.reshape(-1, mv.shape[-1]), 1 / STEP_S, step=1, first=0)
    return rows.filtered(_gaussian(sigma_s)).values.reshape(mv.shape)


class _Filter:
    """A matrix with weights only near its diagonal, whose zeros are left out of the product."""

    def __init__(self, matrix: Floats) -> None:
        self._count = matrix.shape[1]
        self._parts = []
        for first in range(0, self._count, _OUTPUTS_AT_ONCE):
            outputs = slice(first, first + _OUTPUTS_AT_ONCE)
            used = np.flatnonzero(matrix[:, outputs].any(axis=1))
            inputs = slice(used[0], used[-1] + 1)
            self._parts.append((inputs, outputs, matrix[inputs, outputs].astype(np.float32)))

    def __call__(self, mv: Floats) -> Floats:
        rows = mv.reshape(-1, mv.shape[-1])
        filtered = np.empty((len(rows), self._count), np.result_type(mv, np.float32))
        for inputs, outputs, weights in self._parts:
            np.matmul(rows[:, inputs], weights, out=filtered[:, outputs])
        return filtered.reshape(*mv.shape[:-1], self._count)


@cache
def _resampling(before: int, after: int, fs_hz: float, count: int) -> _Filter:
    """From a window to the first `count` of `OFFSET_S`."""
    return _Filter(cubic.resampling(np.arange(-before, after + 1) / fs_hz, OFFSET_S[:count]))


@cache
def _gaussian(sigma_s: float) -> Floats:
    reach = round(_GAUSSIAN_REACH_SIGMAS * sigma_s / STEP_S)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) * STEP_S / sigma_s) ** 2)
    return (weights / weights.sum()).astype(np.float32)
