"""From each beat's ST level and interval to the trend."""

from dataclasses import replace
from functools import cache
from statistics import NormalDist

import numpy as np

from workstation.model.arrays import Floats, Ints
from workstation.model.beats import Beats, trusted_among
from workstation.model.ecg import Ecg
from workstation.model.recording import Recording
from workstation.model.trend import BeatStack, Trend
from workstation_native import Kernels

_C = Kernels(__file__)
_FEWEST_BEATS = 3
_LEAST_RHYTHM_S = 5.0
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
    if not len(points):
        return trend
    bounds_s = trend.time_s[points] + np.array([[-0.5], [0.5]]) * Trend.WINDOW_S
    first, stop = bounds = time_s.searchsorted(bounds_s)
    _C.rates(beats.rr_s, first, stop, _LEAST_RHYTHM_S, rate_bpm := np.empty(len(points)))
    # Rounded, so that a steady rate of 100 is not a hair under it.
    trend.rate_bpm[points] = rate_bpm.round(6)

    trusted = first[0] + np.flatnonzero(trusted_among(beats, first[0], stop[-1]))
    first, stop = trusted.searchsorted(bounds)
    most = int((stop - first).max())
    given = level_uv, trusted, beats.group[trusted], first, stop
    limits = _FEWEST_BEATS, _PATTERNS_APART_UV, _error_shares(most)
    found_uv = np.empty((2, len(level_uv), len(points)), np.float32)
    _C.levels(*given, *limits, np.empty((2, most), np.float32), *found_uv)
    trend.st_uv[:, points], trend.error_uv[:, points] = found_uv
    return trend


@cache
def _error_shares(most: int) -> Floats:
    """For each count of beats, the error of their level over the spread of the inner two thirds."""
    shares = np.full(most + 1, np.nan)
    for count in range(_FEWEST_BEATS, most + 1):
        # That spread as it is expected in normal scatter (Blom).
        sds_apart = -2 * NormalDist().inv_cdf((count // 6 + 0.625) / (count + 0.25))
        # The scatter of a few beats is itself uncertain, as Student's t allows for.
        widening = 1 + 1.5 / (count - 1.5)
        shares[count] = _TRIMMING_COST * widening / (sds_apart * np.sqrt(count))
    return shares
