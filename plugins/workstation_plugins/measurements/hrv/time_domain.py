"""The Task Force's measures in the time domain. Each is NaN where there is too little."""

import math

import numpy as np

from workstation import Floats
from workstation_plugins.measurements.hrv.intervals import NormalIntervals

SEGMENT_S = 300.0
_SHORTEST_S = 60.0
_FEWEST_CHANGES = 30
_FEWEST_SEGMENTS = 3
_SHORTEST_HISTOGRAM_S = 1200.0
_BIN_MS = 1000 / 128


def sdnn_ms(normal: NormalIntervals) -> float:
    return float(normal.nn_ms.std(ddof=1)) if normal.covered_s >= _SHORTEST_S else math.nan


def rmssd_ms(normal: NormalIntervals) -> float:
    change_ms = _changes_ms(normal)
    return float(np.sqrt(np.mean(change_ms**2))) if len(change_ms) else math.nan


def pnn50_percent(normal: NormalIntervals) -> float:
    change_ms = _changes_ms(normal)
    # At many sampling rates a change can be exactly 50 ms, and rounding must not decide.
    return float(100 * np.mean(np.abs(change_ms) > 50.001)) if len(change_ms) else math.nan


def sdann_ms(normal: NormalIntervals) -> float:
    """Of the five-minute segments that are at least half normal intervals."""
    segment = (normal.time_s // SEGMENT_S).astype(np.int64)
    total_ms, count = np.bincount(segment, normal.nn_ms), np.bincount(segment)
    full = total_ms >= 1000 * SEGMENT_S / 2
    means_ms = total_ms[full] / count[full]
    return float(means_ms.std(ddof=1)) if len(means_ms) >= _FEWEST_SEGMENTS else math.nan


def triangular_index(normal: NormalIntervals, fs_hz: float) -> float:
    if normal.covered_s < _SHORTEST_HISTOGRAM_S:
        return math.nan
    return float(len(normal.nn_ms) / histogram(normal, fs_hz)[1].max())


def histogram(normal: NormalIntervals, fs_hz: float) -> tuple[Floats, Floats]:
    """The middle and the count of each bin of 1/128 s.

    An interval is a whole number of samples, so some bins would catch more lengths than others.
    Each is therefore spread over the width of its sample.
    """
    counts = np.bincount(np.rint(normal.nn_ms * fs_hz / 1000).astype(np.int64))
    upper_ms = (np.arange(len(counts)) + 0.5) * 1000 / fs_hz
    edges_ms = (
        np.arange(normal.nn_ms.min() // _BIN_MS - 1, upper_ms[-1] / _BIN_MS + 1) - 0.5
    ) * _BIN_MS
    return edges_ms[1:] - _BIN_MS / 2, np.diff(np.interp(edges_ms, upper_ms, counts.cumsum()))


def _changes_ms(normal: NormalIntervals) -> Floats:
    change_ms = normal.change_ms[np.isfinite(normal.change_ms)]
    is_enough = normal.covered_s >= _SHORTEST_S and len(change_ms) >= _FEWEST_CHANGES
    return change_ms if is_enough else change_ms[:0]
