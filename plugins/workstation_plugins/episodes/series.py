"""Operations on one lead's trend, in which NaN stands for what was not measured."""

import numpy as np
from numpy.typing import ArrayLike

from workstation import Floats, Trend, runs
from workstation_native import Kernels

_C = Kernels(__file__)


def points(duration_s: float) -> int:
    return round(duration_s / Trend.STEP_S)


def bridged(values: Floats, longest_s: float = np.inf) -> Floats:
    """With a straight line across each gap up to `longest_s`. Without a limit the ends are held."""
    known = ~np.isnan(values)
    if known.all() or not known.any():
        return values
    filled, missing = values.astype(np.float64), (~known).nonzero()[0]
    filled[missing] = np.interp(missing, known.nonzero()[0], values[known])
    if np.isfinite(longest_s):
        first, last = runs(~known)
        is_open = (last - first > points(longest_s)) | (first == 0) | (last == len(values))
        filled[missing[np.repeat(is_open, last - first)]] = np.nan
    return filled


def during(trend: Trend, start_s: float, end_s: float) -> slice:
    """The points whose own step of time reaches into a span."""
    first = trend.time_s.searchsorted(start_s - Trend.STEP_S / 2, "right")
    return slice(int(first), int(trend.time_s.searchsorted(end_s + Trend.STEP_S / 2)))


def running_mean(values: Floats, count: int) -> Floats:
    """Over `count` points centred on each, or those of them that are known. NaN stays NaN."""
    _C.running_mean(values, count, means := np.empty(len(values)))
    return means


def held(values: Floats, count: int) -> float:
    """The highest value that `count` known points in a row all reach; zero if there are fewer."""
    return float(_C.held(values[~np.isnan(values)], count))


def or_zero(values: Floats) -> Floats:
    """`np.nan_to_num` takes ten times as long over a short trend."""
    return np.where(np.isnan(values), 0, values)


def median(values: Floats) -> float:
    """As `known_median`, which takes five times as long over one short series."""
    (ordered := values.copy()).sort()
    count = int(ordered.searchsorted(np.nan))
    return float(ordered[(count - 1) // 2] + ordered[count // 2]) / 2 if count else np.nan


def percentile(values: Floats, percent: ArrayLike) -> Floats:
    """As `np.percentile`, which takes ten times as long over a short trend."""
    places = np.multiply(percent, (len(values) - 1) / 100)
    return np.interp(places, np.arange(len(values)), np.sort(values))
