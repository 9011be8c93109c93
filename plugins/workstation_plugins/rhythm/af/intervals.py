"""What the intervals around each beat say about the rhythm."""

import numpy as np

from workstation import Beats, Bools, Floats
from workstation_native import Kernels

_C = Kernels(__file__)
FEATURE_COUNT = 9
_SHORTEST_S, _LONGEST_S = 0.2, 3.0
_USUAL_RR_S = 0.75
_LAGS = 6
_JITTER = 0.015
"""Intervals that differ by a smaller share than this are as good as equal."""


def is_conducted(beats: Beats) -> Bools:
    """Whether the atria timed each beat. S and N are alike here, since AF confuses the two."""
    return (beats.label != "V") & (beats.label != "F") & ~beats.paced


def interval_features(rr_s: Floats, conducted: Bools) -> Floats:
    """(features, beats), each of about size one, and zero where an interval is unknown."""
    log_rr = np.log(np.minimum(np.maximum(rr_s, _SHORTEST_S), _LONGEST_S) / _USUAL_RR_S)
    padded = np.full(len(rr_s) + 2 * (_LAGS + 1), np.nan, np.float32)
    padded[_LAGS + 1 : -_LAGS - 1] = log_rr
    features, is_known = np.empty((FEATURE_COUNT, len(rr_s)), np.float32), np.isfinite(log_rr)
    features[0], features[1], features[2] = is_known, ~conducted, np.where(is_known, 2 * log_rr, 0)
    _C.compare_intervals(padded, _LAGS, _JITTER, features[3:])
    return features
