"""Operations on one lead's trend, in which NaN stands for what was not measured."""

import numpy as np
import scipy

from workstation import Floats, Trend, runs


def points(duration_s: float) -> int:
    return round(duration_s / Trend.STEP_S)


def bridged(values: Floats, longest_s: float = np.inf) -> Floats:
    """With a straight line across each gap up to `longest_s`. Without a limit the ends are held."""
    known = ~np.isnan(values)
    if not known.any():
        return values
    filled = np.interp(np.arange(len(values)), np.flatnonzero(known), values[known])
    if np.isfinite(longest_s):
        first, last = runs(~known)
        is_open = (last - first > points(longest_s)) | (first == 0) | (last == len(values))
        filled[np.flatnonzero(~known)[np.repeat(is_open, last - first)]] = np.nan
    return filled


def during(trend: Trend, start_s: float, end_s: float) -> slice:
    """The points whose own step of time reaches into a span."""
    first = np.searchsorted(trend.time_s, start_s - Trend.STEP_S / 2, "right")
    return slice(int(first), int(np.searchsorted(trend.time_s, end_s + Trend.STEP_S / 2)))


def running_mean(values: Floats, count: int) -> Floats:
    """Over `count` points centred on each, or those of them that are known. NaN stays NaN."""
    known = ~np.isnan(values)
    total, share = scipy.ndimage.uniform_filter1d(
        np.array([np.where(known, values, 0), known], np.float64), count, mode="constant"
    )
    return total / np.where(known, share, np.nan)
