"""Pacing spikes that no beat follows. A detector may take them for beats, and so hide asystole."""

from collections.abc import Iterator

import numpy as np
import scipy

from workstation import Bools, Ecg, Floats, Ints, Rhythm, runs

DOUBT = "its marks may be pacing spikes without capture"
_LOOKS_S = np.arange(-0.12, 0.3, 0.016)
_SAME_MARK_S = 0.06
_SMALL_MV = 0.45
_SMOOTHING_S, _LEFT_OF_A_SPIKE = 0.008, 0.3
"""Smoothing leaves about half of the narrowest QRS."""
_FARTHEST_S = 10.0


def reaches_s(ecg: Ecg, beat: Ints, sample: Ints, shortest_s: float) -> Floats:
    """(steps, 2): among bare spikes, the time back and ahead to a true beat. Elsewhere 0."""
    bare = _bare(ecg, beat)
    marks = np.concatenate([[0], beat[~bare], [ecg.sample_count]])
    after = marks.searchsorted(sample, "right")
    bounds = marks[np.stack([after - 1, after], axis=1)]
    reach_s = np.minimum(np.abs(bounds - sample[:, None]) / ecg.fs_hz, _FARTHEST_S)
    spikes = beat[bare].searchsorted(sample[:, None] + reach_s * (-ecg.fs_hz, ecg.fs_hz))
    among = (spikes[:, 1] > spikes[:, 0]) & (reach_s.sum(axis=1) >= shortest_s)
    return reach_s * among[:, None]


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
    mv = ecg.mv.take(offsets[:, None] + beat, axis=1, mode="clip")
    before, at, after = mv[:, :-2], mv[:, 1:-1], mv[:, 2:]
    rest_mv = np.ptp(np.clip(at, np.minimum(before, after), np.maximum(before, after)), axis=1)
    bare = rest_mv.max(axis=0) < _SMALL_MV
    whole_mv = ecg.mv.take(
        beat[bare, None] + np.arange(offsets[0], offsets[-1]), axis=1, mode="clip"
    )
    smooth_mv = scipy.ndimage.gaussian_filter1d(whole_mv, _SMOOTHING_S * ecg.fs_hz, truncate=2.5)
    height_mv, left_mv = (np.ptp(mv, axis=2).max(axis=0) for mv in (whole_mv, smooth_mv))
    bare[bare] = left_mv < _LEFT_OF_A_SPIKE * height_mv
    return bare
