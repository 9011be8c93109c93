"""Pacing spikes that no beat follows. A detector may take them for beats, and so hide asystole."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from workstation import Bools, Ecg, Floats, Ints, Rhythm, runs
from workstation_native import Kernels
from workstation_plugins.bands import Series
from workstation_plugins.shortcuts import cut_out, mirrored

_C = Kernels(__file__)
DOUBT = "its marks may be pacing spikes without capture"
_OFFSETS_S = np.arange(-0.12, 0.3, 0.016)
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
    offsets = np.rint(_OFFSETS_S * ecg.fs_hz).astype(np.int64)
    bare = np.ones(len(beat), bool)
    # The samples nearest to the mark are enough to clear most beats.
    for some in offsets[_NEAR_MARK], offsets:
        _C.keep_small(ecg.mv, beat, some, _SMALL_MV, bare)
    if bare.any():
        whole_mv = cut_out(ecg.mv, beat[bare] + offsets[0], offsets[-1] - offsets[0])
        smooth_mv = _smoothed(whole_mv, ecg.fs_hz)
        height_mv, left_mv = (np.ptp(mv, axis=2).max(axis=0) for mv in (whole_mv, smooth_mv))
        bare[bare] = left_mv < _LEFT_OF_A_SPIKE * height_mv
    return bare


def _smoothed(mv: Floats, fs_hz: float) -> Floats:
    """Along the last axis, with the ends mirrored."""
    kernel, width = _gaussian(_SMOOTHING_S * fs_hz), mv.shape[-1]
    reach = len(kernel) // 2
    padded = mv.take(mirrored(np.arange(-reach, width + reach), width), axis=-1)
    smooth_mv = Series(padded.reshape(1, -1), fs_hz, 1, 0).filtered(kernel).values
    return smooth_mv.reshape(padded.shape)[..., reach : reach + width]


@cache
def _gaussian(sigma: float) -> Floats:
    reach = int(2.5 * sigma + 0.5)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return kernel / kernel.sum()
