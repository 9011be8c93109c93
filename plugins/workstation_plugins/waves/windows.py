"""Beats cut out of a piece, and sampled at the same times whatever the recording's rate."""

from functools import cache

import numpy as np
import scipy

from workstation import Bools, Ecg, Floats, Ints
from workstation_plugins import cubic
from workstation_plugins.shortcuts import cut_out

STEP_S = 0.004
OFFSET_S = np.arange(-70, 201) * STEP_S
"""The times, from the beat's mark, at which a whole beat is sampled."""
NEAR_QRS_S = OFFSET_S[OFFSET_S < 0.31]
"""The first of them, which is all that the QRS and the isoelectric point need."""

_READABLE_REACH_S = 0.12
_OUTPUTS_AT_ONCE = 48


class Windows:
    """Cuts beats out of a piece, thinned to under 500 Hz."""

    def __init__(self, ecg: Ecg, offset_s: Floats = OFFSET_S) -> None:
        self._count = len(offset_s)
        self.lead_count = ecg.lead_count
        self.stride = max(1, int(ecg.fs_hz * STEP_S))
        self.fs_hz = ecg.fs_hz / self.stride
        self.before, self.after = (int(np.ceil(abs(s) * self.fs_hz)) for s in offset_s[[0, -1]])
        self._ecg, self._mv = ecg, ecg.mv
        if self.stride > 1:
            self._mv = scipy.ndimage.uniform_filter1d(ecg.mv, self.stride | 1, mode="nearest")

    def cut(self, sample: Ints, before: int, after: int) -> Floats:
        """(leads, *sample.shape, window)."""
        return cut_out(self._mv, sample - before * self.stride, before + after + 1, self.stride)

    def readable(self, sample: Ints) -> Bools:
        """(leads, *sample.shape): whether the signal is usable at and to both sides of a QRS."""
        reach = self._ecg.samples(_READABLE_REACH_S)
        seen = [self._ecg.usable.take(sample + k, axis=1, mode="clip") for k in (-reach, 0, reach)]
        return np.all(seen, axis=0)

    def resampled(self, mv: Floats) -> Floats:
        """Whole beats, cut from `before` to `after`, at the chosen offsets."""
        return _resampling(self.before, self.after, self.fs_hz, self._count)(mv)


def smoothed(mv: Floats, sigma_s: float, order: int = 0) -> Floats:
    """Whole beats under a Gaussian filter, or their derivative of this order."""
    return _gaussian(sigma_s, order, mv.shape[-1])(mv)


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
def _gaussian(sigma_s: float, order: int, count: int) -> _Filter:
    matrix = scipy.ndimage.gaussian_filter1d(np.eye(count), sigma_s / STEP_S, mode="nearest")
    for _ in range(order):
        matrix = np.gradient(matrix, STEP_S, axis=1)
    return _Filter(matrix)
