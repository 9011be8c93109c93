"""The signal around beats, smoothed so that P waves stand out from muscle noise and hum."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Ecg, Floats, Ints

_SIGMA_S = 0.01
_BEATS_AT_ONCE = 256
"""Few enough to stay in the processor's cache."""


def smoothed(ecg: Ecg, sample: Ints, offsets_s: Floats) -> Floats:
    """(offsets, leads, beats) in mV. The offsets rise, and the piece's ends are held."""
    first = int(np.floor((offsets_s[0] - 3 * _SIGMA_S) * ecg.fs_hz))
    steps = np.arange(first, int(np.ceil((offsets_s[-1] + 3 * _SIGMA_S) * ecg.fs_hz)) + 1)
    kernels = np.exp(-0.5 * ((steps[:, None] / ecg.fs_hz - offsets_s) / _SIGMA_S) ** 2)
    kernels = (kernels / kernels.sum(axis=0)).astype(np.float32)
    kernels[kernels < 1e-6] = 0
    start = sample + first
    cut = (start < 0) | (start + len(steps) > ecg.sample_count)
    mv = np.empty((len(offsets_s), ecg.lead_count, len(sample)), np.float32)
    for lead, row in enumerate(ecg.mv):
        if not cut.all():
            windows = sliding_window_view(row, len(steps))
            for n in range(0, len(sample), _BEATS_AT_ONCE):
                part = slice(n, n + _BEATS_AT_ONCE)
                mv[:, lead, part] = (windows[start[part].clip(0, len(windows) - 1)] @ kernels).T
        mv[:, lead, cut] = (row.take(sample[cut, None] + steps, mode="clip") @ kernels).T
    return mv


def nearest(ordered: Floats | Ints, values: Floats | Ints) -> Ints:
    """For each value, the index of the closest entry of `ordered`, which must not be empty."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, values)
