"""What the trend's median beats tell: the height of the QRS, and the slope of the ST segment."""

from collections.abc import Sequence

import numpy as np

from workstation import Floats, Ints, Trend, known_median

# From the beat's mark.
_QRS_S = (-0.052, 0.044)
_EARLY_ST_S = (0.068, 0.092)
_LATE_ST_S = (0.108, 0.132)


def on_stack(trend: Trend, time_s: Floats) -> Ints:
    """The steps of the beat stack that hold these times."""
    step = np.unique(time_s // trend.stack.STEP_S).astype(np.int64)
    return step[step < len(trend.stack)]


def qrs_height_uv(trend: Trend, lead: int, steps: Ints | slice = slice(None)) -> Floats:
    """At each step, the tip of the wave that is mostly the largest there, with its sign.

    It tells of the heart's position better than the whole shape does: ischaemia reshapes the end
    of the QRS, and that in turn moves the beat's mark.
    """
    uv = _part_uv(trend, lead, _QRS_S)[:, steps]
    highest_uv, lowest_uv = uv.max(axis=0), uv.min(axis=0)
    return highest_uv if known_median(highest_uv + lowest_uv) >= 0 else lowest_uv


def qrs_change_uv(trend: Trend, lead: int, time_s: Floats, sides_s: Sequence[Floats]) -> float:
    """The height at some times, less that of the times before and after, which count equally."""
    parts = [on_stack(trend, part_s) for part_s in (time_s, *sides_s)]
    height_uv = qrs_height_uv(trend, lead, np.concatenate(parts))
    ends = np.cumsum([len(part) for part in parts[:-1]])
    usual_uv = np.array([known_median(part_uv) for part_uv in np.split(height_uv, ends)])
    return float(usual_uv[0] - known_median(usual_uv[1:]))


def st_slope_mv_s(trend: Trend, lead: int, time_s: Floats) -> float:
    steps = on_stack(trend, time_s)
    early_uv, late_uv = (_part_uv(trend, lead, s)[:, steps] for s in (_EARLY_ST_S, _LATE_ST_S))
    rise_uv = known_median((late_uv - early_uv).mean(axis=0))
    return float(rise_uv) / (1000 * (_LATE_ST_S[0] - _EARLY_ST_S[0]))


def _part_uv(trend: Trend, lead: int, span_s: tuple[float, float]) -> Floats:
    return trend.stack.uv[lead, slice(*np.searchsorted(trend.stack.OFFSET_S, span_s))]
