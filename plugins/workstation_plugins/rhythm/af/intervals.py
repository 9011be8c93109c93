"""What the intervals around each beat say about the rhythm."""

import numpy as np

from workstation import Beats, Bools, Floats

FEATURE_COUNT = 9
_RR_LIMITS_S = (0.2, 3.0)
_USUAL_RR_S = 0.75
_LAGS = 6
_JITTER = 0.015
"""Intervals that differ by a smaller share than this are as good as equal."""


def is_conducted(beats: Beats) -> Bools:
    """Whether the atria timed each beat. S and N are alike here, since AF confuses the two."""
    return (beats.label != "V") & (beats.label != "F") & ~beats.paced


def interval_features(rr_s: Floats, conducted: Bools) -> Floats:
    """(features, beats), each of about size one, and zero where an interval is unknown."""
    count = len(rr_s)
    log_rr = np.log(np.clip(rr_s, *_RR_LIMITS_S) / _USUAL_RR_S).astype(np.float32)
    unknown = np.full(_LAGS + 1, np.nan, np.float32)
    padded = np.concatenate([unknown, log_rr, unknown])

    def shifted(lag: int) -> Floats:
        return padded[_LAGS + 1 - lag :][:count]

    # Ectopy disturbs a sinus rhythm, but its intervals and their pairs recur. In AF they do not.
    lags = [lag for lag in range(-_LAGS, _LAGS + 1) if lag]
    closest, closest_pair = np.full((2, count), np.nan, np.float32)
    recurrences = np.zeros(count, np.float32)
    for lag in lags:
        apart = np.abs(log_rr - shifted(lag))
        np.fmin(closest, apart, out=closest)
        np.fmin(closest_pair, apart + np.abs(shifted(1) - shifted(lag + 1)), out=closest_pair)
        recurrences += apart < 2 * _JITTER
    change = log_rr - shifted(1)
    features = [
        np.isfinite(log_rr),
        ~conducted,
        2 * log_rr,
        np.arcsinh(change / _JITTER) / 3,
        _size(np.abs(change)),
        _size(np.abs(log_rr - shifted(2))),
        _size(closest),
        _size(closest_pair),
        4 * recurrences / len(lags),
    ]
    stacked = np.array(features, np.float32)
    stacked[np.isnan(stacked)] = 0
    return stacked


def _size(difference: Floats) -> Floats:
    return np.log(difference / _JITTER + 1) - 1.5
