"""From each beat's ST level and interval to the trend."""

from dataclasses import replace

import numpy as np

from workstation.model.arrays import Floats, Ints
from workstation.model.beats import Beats
from workstation.model.ecg import Ecg
from workstation.model.recording import Recording
from workstation.model.trend import BeatStack, Trend

_FEWEST_BEATS = 3
_LEAST_RHYTHM_S = 5.0
_POINTS_AT_ONCE = 4096
# For normal scatter: the interquartile range in SDs, and what trimming adds to a mean's error.
_IQR_SDS = 1.349
_TRIMMING_COST = 1.09


def trend_of(
    signal: Recording | Ecg,
    beats: Beats,
    level_uv: Floats,
    stack: BeatStack,
    reference_s: tuple[float, float] | None,
) -> Trend:
    count = max(round(signal.sample_count / signal.fs_hz / Trend.STEP_S), 1)
    empty = Trend(
        time_s=(np.arange(count) + 0.5) * Trend.STEP_S,
        rate_bpm=np.empty(count),
        st_uv=np.empty((len(level_uv), count), np.float32),
        error_uv=np.empty((len(level_uv), count), np.float32),
        stack=stack,
        reference_s=reference_s,
    )
    return _filled(empty, np.arange(count), beats, beats.sample / signal.fs_hz, level_uv)


def retrended(
    trend: Trend, changed_s: Floats, beats: Beats, time_s: Floats, level_uv: Floats
) -> Trend:
    """A copy, brought up to date around the times of the beats that have changed."""
    reach = int(Trend.WINDOW_S / 2 / Trend.STEP_S) + 1
    steps = np.unique((changed_s / Trend.STEP_S).astype(np.int64))
    points = np.unique(
        np.clip(steps[:, None] + np.arange(-reach, reach + 1), 0, len(trend.time_s) - 1)
    )
    copy = replace(
        trend,
        rate_bpm=trend.rate_bpm.copy(),
        st_uv=trend.st_uv.copy(),
        error_uv=trend.error_uv.copy(),
    )
    return _filled(copy, points, beats, time_s, level_uv)


def _filled(trend: Trend, points: Ints, beats: Beats, time_s: Floats, level_uv: Floats) -> Trend:
    steady = np.flatnonzero(beats.steady)
    steady_s = time_s[steady]
    for first in range(0, len(points), _POINTS_AT_ONCE):
        some = points[first : first + _POINTS_AT_ONCE]
        at_s = trend.time_s[some]
        trend.rate_bpm[some] = _rate_bpm(_windows(at_s, time_s, np.arange(len(beats)), beats.rr_s))
        levels = _middle_half(_windows(at_s, steady_s, steady, level_uv))
        trend.st_uv[:, some], trend.error_uv[:, some] = levels
    return trend


def _windows(at_s: Floats, time_s: Floats, rows: Ints, values: Floats) -> Floats:
    """(..., points, beats): the values of `rows` around each point, padded with NaN."""
    if not len(rows):
        return np.full((*values.shape[:-1], len(at_s), 1), np.nan)
    first = np.searchsorted(time_s, at_s - Trend.WINDOW_S / 2)
    count = np.searchsorted(time_s, at_s + Trend.WINDOW_S / 2) - first
    place = np.arange(max(count.max(), 1))
    windows = np.take(values, np.take(rows, first[:, None] + place, mode="clip"), axis=-1)
    windows[..., place >= count[:, None]] = np.nan
    return windows


def _rate_bpm(rr_s: Floats) -> Floats:
    total_s = np.nansum(rr_s, axis=-1)
    count = np.count_nonzero(~np.isnan(rr_s), axis=-1)
    # Rounded, so that the width of the padding cannot show in the last digit.
    return np.round(60 * count / np.where(total_s >= _LEAST_RHYTHM_S, total_s, np.nan), 6)


def _middle_half(uv: Floats) -> tuple[Floats, Floats]:
    """The mean of the middle half, and its standard error."""
    uv.sort(axis=-1)
    count = np.count_nonzero(~np.isnan(uv), axis=-1, keepdims=True)
    low = (count + 1) // 4
    high = np.maximum(count - 1 - low, low)
    totals = np.cumsum(uv, axis=-1, dtype=np.float64)
    least, most = np.take_along_axis(uv, low, -1), np.take_along_axis(uv, high, -1)
    total = np.take_along_axis(totals, high, -1) - np.take_along_axis(totals, low, -1) + least
    enough = np.where(count >= _FEWEST_BEATS, count, np.nan)
    mean = np.where(np.isnan(enough), np.nan, total / (high - low + 1))
    scatter = (most - least) / _IQR_SDS
    few = count < 2 * _FEWEST_BEATS
    # Too few for quartiles: half the range of three to five values is about one SD.
    whole = np.take_along_axis(uv, np.maximum(count - 1, 0), -1) - uv[..., :1]
    scatter = np.where(few, whole / 2, scatter)
    return mean[..., 0], (_TRIMMING_COST * scatter / np.sqrt(enough))[..., 0]
