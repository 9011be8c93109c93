"""How far each moment can be trusted to show the resting ST level."""

import numpy as np
import scipy

from workstation import Floats, Trend
from workstation_plugins.episodes.series import bridged, points, running_mean

_SMOOTHING_S = 35.0
_RECOVERY_BPM_S = 0.1
"""The ST level recovers from an effort more slowly than the rate does."""
_NORMAL_UV = (0.0, 100.0)
"""A healthy resting ST segment is often raised, and seldom depressed."""
_HALVING_BPM = 10.0
_HALVING_UV = 150.0
_AROUND_S = 2 * 3600.0
_CALMEST_PERCENT = 20
_COARSE_S = 60.0


def restfulness(trend: Trend, lead: int) -> Floats:
    """From 0 to 1. It halves with each rise in effort, and with distance from a normal ST level.

    Both are judged against the calm moments of the hours around, so that neither a fast resting
    rate nor an abnormal resting ECG counts against a patient.
    """
    st_uv = trend.st_uv[lead]
    level_uv = _smooth(st_uv)
    abnormal_uv = np.abs(level_uv - np.clip(level_uv, *_NORMAL_UV))
    halvings = _effort_bpm(trend) / _HALVING_BPM + abnormal_uv / _HALVING_UV
    return np.where(np.isnan(st_uv), 0, 0.5 ** np.maximum(halvings - _calm(halvings), 0))


def _effort_bpm(trend: Trend) -> Floats:
    """The heart rate, but falling no faster than the ST level recovers."""
    fall_bpm = _RECOVERY_BPM_S * trend.time_s
    return np.maximum.accumulate(_smooth(trend.rate_bpm) + fall_bpm) - fall_bpm


def _smooth(values: Floats) -> Floats:
    return np.nan_to_num(bridged(running_mean(values, points(_SMOOTHING_S))))


def _calm(values: Floats) -> Floats:
    """What the calmer moments around each point show."""
    every = points(_COARSE_S)
    coarse = values[::every]
    count = min(round(_AROUND_S / _COARSE_S), 2 * len(coarse))
    low = scipy.ndimage.percentile_filter(coarse, _CALMEST_PERCENT, count)
    return np.interp(np.arange(len(values)), every * np.arange(len(low)), low)
