"""Pacing spikes that no beat follows. A detector may take them for beats, and so hide asystole."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import scipy

from workstation import Bools, Ecg, Floats, Ints, Rhythm, runs
from workstation_plugins.shortcuts import cut_out

DOUBT = "its marks may be pacing spikes without capture"
_LOOKS_S = np.arange(-0.12, 0.3, 0.016)
_NEAR_MARK = slice(4, 12)
_SAME_MARK_S = 0.06
_SMALL_MV = 0.45
_SMOOTHING_S, _LEFT_OF_A_SPIKE = 0.008, 0.3
"""Smoothing leaves about half of the narrowest QRS."""
_FARTHEST_S = 10.0


def reaches_s(ecg: Ecg, beat: Ints, sample: Ints, shortest_s: float) -> Floats:
    """(steps, 2): among bare spikes, the time back and ahead to a true beat. Elsewhere 0."""
    if not (bare := _bare(ecg, beat)).any():
        return np.zeros((len(sample), 2), np.float32)
    marks = np.concatenate([[0], beat[~bare], [ecg.sample_count]])
    after = marks.searchsorted(sample, "right")
    bounds = marks[np.stack([after - 1, after], axis=1)]
    reach_s = np.minimum(np.abs(bounds - sample[:, None]) / ecg.fs_hz, _FARTHEST_S)
    spikes = beat[bare].searchsorted(sample[:, None] + reach_s * (-ecg.fs_hz, ecg.fs_hz))
    among = (spikes[:, 1] > spikes[:, 0]) & (reach_s.sum(axis=1) >= shortest_s)
    return (reach_s * among[:, None]).astype(np.float32)


def uncaptured(rhythm: Rhythm, reach_s: Floats) -> Iterator[tuple[float, float]]:
    """The start and end of each stretch, unless the reviewer has deleted its marks."""
    for first, stop in zip(*runs(reach_s[:, 1] > 0), strict=True):
        start_s = max(float(rhythm.scan_s[first] - reach_s[first, 0]), 0.0)
        end_s = min(float(rhythm.scan_s[stop - 1] + reach_s[stop - 1, 1]), rhythm.duration_s)
        if len(rhythm.time_s[rhythm.rows(start_s + _SAME_MARK_S, end_s - _SAME_MARK_S)]):
            yield start_s, end_s


def _bare(ecg: Ecg, beat: Ints) -> Bools:
    """Whether a mark has only small waves around it, and is itself too brief to be a QRS."""
    offsets = np.rint(_LOOKS_S * ecg.fs_hz).astype(np.int64)
    # The looks nearest to the mark are enough to clear most beats.
    rows = np.flatnonzero(_waves_mv(ecg, beat, offsets[_NEAR_MARK]) < _SMALL_MV)
    rows = rows[_waves_mv(ecg, beat[rows], offsets) < _SMALL_MV]
    whole_mv = cut_out(ecg.mv, beat[rows] + offsets[0], offsets[-1] - offsets[0])
    smooth_mv = whole_mv @ _smoothing(whole_mv.shape[2], ecg.fs_hz)
    height_mv, left_mv = (np.ptp(mv, axis=2).max(axis=0) for mv in (whole_mv, smooth_mv))
    bare = np.zeros(len(beat), bool)
    bare[rows] = left_mv < _LEFT_OF_A_SPIKE * height_mv
    return bare


def _waves_mv(ecg: Ecg, beat: Ints, offsets: Ints) -> Floats:
    """The range of the looks in the largest lead, without what only one look in three shows."""
    mv = ecg.mv.take(offsets[:, None] + beat, axis=1, mode="clip")
    before, at, after = mv[:, :-2], mv[:, 1:-1], mv[:, 2:]
    middle = np.minimum(np.maximum(at, np.minimum(before, after)), np.maximum(before, after))
    return np.ptp(middle, axis=1).max(axis=0)


@cache
def _smoothing(width: int, fs_hz: float) -> Floats:
    unit = np.eye(width, dtype=np.float32)
    return scipy.ndimage.gaussian_filter1d(unit, _SMOOTHING_S * fs_hz, truncate=2.5)
