"""How far each moment can be trusted to show the resting ST level."""

import numpy as np

from workstation import Floats, Trend
from workstation_plugins.episodes.series import (
    bridged,
    median,
    or_zero,
    percentile,
    points,
    running_mean,
)
from workstation_plugins.shortcuts import sliding

_SMOOTHING_S = 35.0
_RECOVERY_BPM_S = 0.1
"""The ST level recovers from an effort more slowly than the rate does."""
_NORMAL_UV = (0.0, 100.0)
"""A healthy resting ST segment is often raised, and seldom depressed."""
_HALVING_BPM = 10.0
_HALVING_UV = 300.0
_AROUND_S = 2 * 3600.0
_CALMEST_PERCENT = 20
"""Less in a recording shorter than `_AROUND_S`: an exercise test has only a minute of rest."""
_COARSE_S = 60.0
_START_S = 120.0
_WORSENING_UV = 100.0


def restfulness(trend: Trend, lead: int) -> Floats:
    """1 at rest. It halves with each rise in effort, and with distance from a normal ST level.

    Both are judged against the calm moments of the hours around, so that neither a fast resting
    rate nor an abnormal resting ECG counts against a patient.
    """
    st_uv = trend.st_uv[lead]
    level_uv = _smooth(st_uv)
    abnormal_uv = np.abs(level_uv - level_uv.clip(*_NORMAL_UV))
    halvings = effort_bpm(trend.rate_bpm) / _HALVING_BPM + abnormal_uv / _HALVING_UV
    weight = np.where(np.isnan(st_uv), 0, 0.5 ** np.maximum(halvings - _calm(halvings), 0))

    # An ECG that starts well and then turns abnormal for good has the start for its reference,
    # however short that is.
    measured = np.flatnonzero(~np.isnan(st_uv))
    start = measured[: points(_START_S)]
    worsening_uv = median(abnormal_uv[measured]) - median(abnormal_uv[start])
    if worsening_uv >= _WORSENING_UV and median(weight[start]) >= 0.5:
        weight[start] *= 2 * len(measured) / len(start)
    return weight


def effort_bpm(rate_bpm: Floats) -> Floats:
    """The heart rate, but falling no faster than the ST level recovers."""
    fall_bpm = _RECOVERY_BPM_S * Trend.STEP_S * np.arange(len(rate_bpm))
    return np.maximum.accumulate(_smooth(rate_bpm) + fall_bpm) - fall_bpm


def _smooth(values: Floats) -> Floats:
    return or_zero(bridged(running_mean(values, points(_SMOOTHING_S))))


def _calm(values: Floats) -> Floats:
    """What the calmer moments around each point show."""
    every = points(_COARSE_S)
    coarse = values[::every]
    count = round(_AROUND_S / _COARSE_S)
    if len(coarse) < count:
        return np.full_like(values, percentile(values, _CALMEST_PERCENT * len(coarse) / count))
    mirrored = np.pad(coarse, (count // 2, (count - 1) // 2), "symmetric")
    low = np.sort(sliding(mirrored, count))[:, count * _CALMEST_PERCENT // 100]
    return np.interp(np.arange(len(values)), every * np.arange(len(low)), low)
