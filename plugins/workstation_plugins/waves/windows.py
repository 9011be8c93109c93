"""Beats cut out of a piece, and sampled at the same times whatever the recording's rate."""

from functools import cache

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Bools, Ecg, Floats, Ints

STEP_S = 0.004
OFFSET_S = np.arange(-70, 201) * STEP_S
"""The times, from the beat's mark, at which a whole beat is sampled."""
NEAR_QRS_S = OFFSET_S[OFFSET_S < 0.31]
"""The first of them, which is all that the QRS and the isoelectric point need."""

_READABLE_REACH_S = 0.12


class Windows:
    """Cuts beats out of a piece, thinned to under 500 Hz."""

    def __init__(self, ecg: Ecg, offset_s: Floats = OFFSET_S) -> None:
        self._count = len(offset_s)
        self.lead_count = ecg.lead_count
        self.stride = max(1, int(ecg.fs_hz * STEP_S))
        self.fs_hz = ecg.fs_hz / self.stride
        self.before, self.after = (int(np.ceil(abs(s) * self.fs_hz)) for s in offset_s[[0, -1]])
        self._ecg, self._pad = ecg, ecg.samples(1.0)
        self._mv = np.pad(ecg.mv, ((0, 0), (self._pad, self._pad)), "edge")
        if self.stride > 1:
            self._mv = scipy.ndimage.uniform_filter1d(self._mv, self.stride | 1)

    def cut(self, sample: Ints, before: int, after: int) -> Floats:
        """(leads, *sample.shape, window)."""
        view = sliding_window_view(self._mv, (before + after) * self.stride + 1, axis=1)
        return view[..., :: self.stride][:, sample + self._pad - before * self.stride]

    def readable(self, sample: Ints) -> Bools:
        """(leads, *sample.shape): whether the signal is usable at and to both sides of a QRS."""
        reach = self._ecg.samples(_READABLE_REACH_S)
        seen = [self._ecg.usable.take(sample + k, axis=1, mode="clip") for k in (-reach, 0, reach)]
        return np.all(seen, axis=0)

    def resampled(self, mv: Floats) -> Floats:
        """Whole beats, cut from `before` to `after`, at the chosen offsets."""
        return np.tensordot(mv, _resampling(self.before, self.after, self.fs_hz, self._count), 1)


def smoothed(mv: Floats, sigma_s: float, order: int = 0) -> Floats:
    """Whole beats under a Gaussian filter, or their derivative of this order."""
    return np.tensordot(mv, _gaussian(sigma_s, order, mv.shape[-1]), 1)


@cache
def _resampling(before: int, after: int, fs_hz: float, count: int) -> Floats:
    """The matrix that takes a window to the first `count` of `OFFSET_S`."""
    time_s = np.arange(-before, after + 1) / fs_hz
    weights = scipy.interpolate.CubicSpline(time_s, np.eye(len(time_s)))(OFFSET_S[:count]).T
    return weights.round(6).astype(np.float32)  # tiny weights would slow the product down


@cache
def _gaussian(sigma_s: float, order: int, count: int) -> Floats:
    matrix = scipy.ndimage.gaussian_filter1d(np.eye(count), sigma_s / STEP_S, mode="nearest")
    for _ in range(order):
        matrix = np.gradient(matrix, STEP_S, axis=1)
    return matrix.astype(np.float32)
