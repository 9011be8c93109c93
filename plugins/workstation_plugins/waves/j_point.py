"""The J point of a median beat."""

import numpy as np

from workstation import Floats
from workstation_plugins.waves import bounds
from workstation_plugins.waves.windows import OFFSET_S, STEP_S, place_of, within

_AROUND_CROSSING_S = np.array([-0.006, 0.008])
_QRS = within(0.06)
_FALL = (2.4, 3.4)
"""By what factor the activity falls between those times, at a gradual and at an abrupt end."""
_RAISED_SHARE = (0.08, 0.2)
"""Of the main wave's height: from an ST segment that is not raised, to one that clearly is."""
_TINY = 1e-12


def j_point_s(mv: Floats, activity: bounds.Activity, iso_s: Floats, share: float) -> Floats:
    """Smoothing prolongs an abrupt end of the QRS, and `bounds.J` takes that lag off.

    An R wave that fades into a raised ST segment is not prolonged, so it gets the lag back.
    """
    j_s = bounds.bound(activity, bounds.J, share).time_s
    crossing_s = j_s + bounds.J.lag_s
    before, after = _between(activity.mv_per_s, crossing_s + _AROUND_CROSSING_S[:, None])
    fades = np.interp(before / (after + _TINY), _FALL, (1, 0))
    raised = np.interp(_st_share(mv, activity, iso_s, crossing_s), _RAISED_SHARE, (0, 1))
    return j_s + bounds.J.lag_s * fades * raised


def _between(rows: Floats, time_s: Floats) -> Floats:
    """Each row at its own times, on the line between two offsets; zero beyond the last."""
    row, right = np.arange(len(rows)), place_of(time_s).clip(1, rows.shape[1] - 1)
    early = (OFFSET_S[right] - time_s) / STEP_S
    return (early >= 0) * (early * rows[row, right - 1] + (1 - early) * rows[row, right])


def _st_share(mv: Floats, activity: bounds.Activity, iso_s: Floats, st_s: Floats) -> Floats:
    """How far the ST segment lies towards the tip of the main wave, in all leads together."""
    places = np.minimum(place_of(np.array([iso_s, st_s])), mv.shape[-1] - 1)
    iso_mv, st_mv = mv[np.arange(len(mv)), :, places]
    high_mv, low_mv = mv[..., _QRS].max(axis=-1) - iso_mv, mv[..., _QRS].min(axis=-1) - iso_mv
    tip_mv = np.where(high_mv > -low_mv, high_mv, low_mv)
    weight = activity.lead_weights * tip_mv
    return np.vecdot(weight, st_mv - iso_mv) / (np.vecdot(weight, tip_mv) + _TINY)
