"""Operations on one lead's trend, in which NaN stands for what was not measured."""

import numpy as np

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
