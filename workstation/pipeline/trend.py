"""From each beat's ST level and interval to the trend."""

from dataclasses import replace
from functools import cache
from statistics import NormalDist

import numpy as np

from workstation.model.arrays import Bools, Floats, Ints, known_median
from workstation.model.beats import Beats, in_commonest_group
from workstation.model.ecg import Ecg
from workstation.model.recording import Recording
from workstation.model.trend import BeatStack, Trend

_FEWEST_BEATS = 3
_LEAST_RHYTHM_S = 5.0
_POINTS_AT_ONCE = 4096
_TRIMMING_COST = 1.09
"""What trimming adds to the error of a mean, in normal scatter."""
_PATTERNS_APART_UV = 50.0
"""Mixing two levels that lie closer than this moves the trend by less than noise does."""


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
    trusted = np.flatnonzero(beats.trusted)
    trusted_s, group = time_s[trusted], beats.group.astype(np.float32)
    for first in range(0, len(points), _POINTS_AT_ONCE):
        some = points[first : first + _POINTS_AT_ONCE]
        at_s = trend.time_s[some]
        trend.rate_bpm[some] = _rate_bpm(_windows(at_s, time_s, np.arange(len(beats)), beats.rr_s))
        uv, groups = (_windows(at_s, trusted_s, trusted, values) for values in (level_uv, group))
        uv[_of_another_shape(uv, groups)] = np.nan
        # Taken before the next step, so that a point with two levels shows as uncertain.
        trend.error_uv[:, some] = _error_uv(ordered_uv := np.sort(uv))
        uv[_beyond_a_gap(uv, ordered_uv)] = np.nan
        trend.st_uv[:, some] = _middle_half_uv(np.sort(uv))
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


def _of_another_shape(uv: Floats, groups: Floats) -> Bools:
    """The beats outside a point's commonest group, in the leads where their level differs."""
    usual = in_commonest_group(groups)
    usual_uv, other_uv = np.where(usual, uv, np.nan), np.where(usual, np.nan, uv)
    differs = np.abs(known_median(usual_uv) - known_median(other_uv)) > _PATTERNS_APART_UV
    return ~usual & differs[..., None] & (_count(usual_uv) >= _FEWEST_BEATS)


def _beyond_a_gap(uv: Floats, ordered_uv: Floats) -> Bools:
    """The smaller of two clusters of levels, since one group can hold two patterns as well."""
    if uv.shape[-1] < 2 * _FEWEST_BEATS:
        return np.zeros(uv.shape, bool)
    count = _count(uv)
    low, high = _quartile_places(count)
    place = np.arange(uv.shape[-1] - 1)
    gaps_uv = np.where((place >= low) & (place < high), np.diff(ordered_uv), 0)
    widest = gaps_uv.argmax(axis=-1, keepdims=True)
    gap_uv = _at(gaps_uv, widest)
    spread_uv = _at(ordered_uv, count - 1 - count // 8) - _at(ordered_uv, count // 8) - gap_uv
    split = (count >= 2 * _FEWEST_BEATS) & (gap_uv > np.maximum(spread_uv, _PATTERNS_APART_UV))
    above = uv > _at(ordered_uv, widest)
    # The first beat settles a tie, so that every lead takes the same side.
    upper_wins = 2 * above.sum(axis=-1, keepdims=True) + above[..., :1] > count
    return split & (above != upper_wins)


def _middle_half_uv(ordered_uv: Floats) -> Floats:
    count = _count(ordered_uv)
    low, high = _quartile_places(count)
    totals = np.cumsum(ordered_uv, axis=-1, dtype=np.float64)
    total = _at(totals, high) - _at(totals, low) + _at(ordered_uv, low)
    return np.where(count >= _FEWEST_BEATS, total / (high - low + 1), np.nan)[..., 0]


def _error_uv(ordered_uv: Floats) -> Floats:
    count = _count(ordered_uv)
    enough = np.where(count >= _FEWEST_BEATS, count, np.nan)
    outer = count // 6
    sds = _sds_apart(ordered_uv.shape[-1])[count]
    scatter = (_at(ordered_uv, count - 1 - outer) - _at(ordered_uv, outer)) / sds
    # The scatter of a few beats is itself uncertain, as Student's t allows for.
    widening = 1 + 1.5 / (enough - 1.5)
    return (_TRIMMING_COST * widening * scatter / np.sqrt(enough))[..., 0]


@cache
def _sds_apart(most: int) -> Floats:
    """For each count, how far apart its two outer beats are expected in normal scatter (Blom)."""
    shares = ((count // 6 + 0.625) / (count + 0.25) for count in range(_FEWEST_BEATS, most + 1))
    return np.array([np.nan] * _FEWEST_BEATS + [-2 * NormalDist().inv_cdf(one) for one in shares])


def _count(uv: Floats) -> Ints:
    return np.count_nonzero(~np.isnan(uv), axis=-1, keepdims=True)


def _quartile_places(count: Ints) -> tuple[Ints, Ints]:
    low = (count + 1) // 4
    return low, np.maximum(count - 1 - low, low)


def _at(values: Floats, place: Ints) -> Floats:
    return np.take_along_axis(values, np.maximum(place, 0), -1)
