"""Packets of samples that a wireless recorder has stamped a little early or late."""

import numpy as np

from workstation import Floats

_MOST_EARLY_ROWS = 128
_LONGEST_PACKET_ROWS = 1000


def evened(times: Floats) -> Floats:
    """The times without short steps back, and without the nearby jumps that cancel them.

    A step back that nothing cancels, as when rows are repeated, is left as it is.
    """
    steps = np.diff(times)
    if not (steps > 0).any():
        return times
    usual = np.median(steps[steps > 0])
    is_regular = np.abs(steps - usual) <= 0.6 * usual
    errors = steps - (steps[is_regular].mean() if is_regular.any() else usual)
    is_misstamped = np.zeros(len(steps), bool)
    for back in np.flatnonzero((steps < 0) & (errors >= -_MOST_EARLY_ROWS * usual)).tolist():
        near = slice(max(back - _LONGEST_PACKET_ROWS, 0), back + _LONGEST_PACKET_ROWS)
        is_alike = ~is_regular[near] & (np.abs(errors[near]) <= -2 * errors[back])
        is_outermost = min(back, len(steps) - back) < _MOST_EARLY_ROWS
        if is_outermost or (errors[near][is_alike] > -errors[back] / 2).any():
            is_misstamped[near] |= is_alike
    shifts = np.r_[0, np.where(is_misstamped, errors, 0).cumsum()]
    adds_up = np.abs(shifts).max() > 2 * np.abs(errors[is_misstamped]).max(initial=0)
    return times if adds_up else times - shifts
