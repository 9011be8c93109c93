"""The J point of a median beat."""

import numpy as np
import scipy

from workstation import Floats
from workstation_plugins.waves import bounds
from workstation_plugins.waves.windows import OFFSET_S, STEP_S

_AROUND_CROSSING_S = np.array([-0.006, 0.008])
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
    crossing_s = np.nan_to_num(j_s) + bounds.J.lag_s
    place = (crossing_s[:, None] + _AROUND_CROSSING_S - OFFSET_S[0]) / STEP_S
    rows = np.broadcast_to(np.arange(len(place))[:, None], place.shape)
    before, after = scipy.ndimage.map_coordinates(activity.mv_per_s, [rows, place], order=1).T
    fades = np.interp(before / (after + _TINY), _FALL, (1, 0))
    raised = np.interp(_st_share(mv, activity, iso_s, crossing_s), _RAISED_SHARE, (0, 1))
    return j_s + bounds.J.lag_s * fades * raised


def _st_share(mv: Floats, activity: bounds.Activity, iso_s: Floats, st_s: Floats) -> Floats:
    """How far the ST segment lies towards the tip of the main wave, in all leads together."""

    def at(time_s: Floats) -> Floats:
        place = np.searchsorted(OFFSET_S[:-1], np.nan_to_num(time_s))
        return mv[np.arange(len(mv)), :, place]

    qrs_mv = mv[..., np.flatnonzero(np.abs(OFFSET_S) < 0.06)] - at(iso_s)[..., None]
    tip_mv = np.take_along_axis(qrs_mv, np.abs(qrs_mv).argmax(axis=-1, keepdims=True), -1)[..., 0]
    weight = activity.lead_weights * tip_mv
    return (weight * (at(st_s) - at(iso_s))).sum(axis=1) / ((weight * tip_mv).sum(axis=1) + _TINY)
