"""What the trend's median beats tell of the QRS and the ST segment."""

import numpy as np

from workstation import Floats, Ints, Trend, known_median

# From the beat's mark.
QRS_S = (-0.060, 0.036)
J_S = (0.052, 0.084)
_TIP_S = (-0.052, 0.044)
_EARLY_ST_S = (0.068, 0.092)
_LATE_ST_S = (0.108, 0.132)
SHIFTS_S = np.arange(-8, 9) * 0.004
"""The beat's mark wanders within the QRS, so shapes are compared at their best alignment."""
SECONDARY_SHARE = 0.3
"""An ST change is secondary when the mean of the QRS moves the other way by this share of it.

Repolarisation mirrors depolarisation, whereas an injury current drags the QRS along.
"""


def on_stack(trend: Trend, time_s: Floats) -> Ints:
    """The steps of the beat stack that hold these times."""
    is_held = np.zeros(len(trend.stack) + 1, bool)
    is_held[np.minimum(time_s / trend.stack.STEP_S, len(is_held) - 1).astype(np.int64)] = True
    return is_held[:-1].nonzero()[0]


def median_uv(trend: Trend, lead: int, time_s: Floats) -> Floats:
    return known_median(trend.stack.uv[lead].T[on_stack(trend, time_s)], axis=0)


def aligned_uv(trend: Trend, beat_uv: Floats, other_uv: Floats) -> Floats:
    """The beat, shifted in time so that its QRS fits the other's best."""
    if np.isnan(beat_uv + other_uv).any():
        return beat_uv
    offset_s = trend.stack.OFFSET_S
    shifted_uv = np.interp(offset_s[:, None] + SHIFTS_S, offset_s, beat_uv)
    apart_uv = part_uv(trend, shifted_uv - other_uv[:, None], QRS_S)
    apart_uv -= apart_uv.sum(axis=0) / len(apart_uv)
    return shifted_uv[:, (apart_uv**2).sum(axis=0).argmin()]


def part_uv(trend: Trend, beats_uv: Floats, span_s: tuple[float, float]) -> Floats:
    """Of beats whose first axis is the stack's time from the mark."""
    offset_s = trend.stack.OFFSET_S
    return beats_uv[offset_s.searchsorted(span_s[0]) : offset_s.searchsorted(span_s[1])]


def qrs_heights_uv(trend: Trend, steps: Ints | slice = slice(None)) -> Floats:
    """(leads, steps): the tip of the wave that is mostly the largest there, with its sign.

    It tells of the heart's position better than the whole shape does: ischaemia reshapes the end
    of the QRS, and that in turn moves the beat's mark.
    """
    uv = part_uv(trend, trend.stack.uv.swapaxes(0, 1), _TIP_S)[..., steps]
    highest_uv, lowest_uv = uv.max(axis=0), uv.min(axis=0)
    return np.where(known_median(highest_uv + lowest_uv)[:, None] >= 0, highest_uv, lowest_uv)


def st_slope_mv_s(trend: Trend, beat_uv: Floats) -> float:
    rise_uv = part_uv(trend, beat_uv, _LATE_ST_S) - part_uv(trend, beat_uv, _EARLY_ST_S)
    return float(rise_uv.mean()) / (1000 * (_LATE_ST_S[0] - _EARLY_ST_S[0]))
