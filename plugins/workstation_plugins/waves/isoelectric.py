"""The isoelectric point of a median beat.

The QRS onset alone is a poor guide. A delta wave or a slow r wave is too gentle to count as QRS, so
the onset comes late; at low voltage the P wave is steep enough to count, so it comes early. A small
network, fitted by `training.isoelectric`, gives every moment before the QRS a cost instead.
"""

from functools import cache

import numpy as np

from workstation import Floats, known_median, resource
from workstation_plugins.shortcuts import arcsinh
from workstation_plugins.waves.bounds import Activity, soft_best
from workstation_plugins.waves.windows import NEAR_QRS_S, STEP_S, smoothed

MODEL = "models/isoelectric.npz"
TRIED = np.flatnonzero((NEAR_QRS_S > -0.17) & (NEAR_QRS_S < 0))
TRIED_S = NEAR_QRS_S[TRIED]

_AROUND = np.rint(np.array([-96, -64, -40, -24, -12, 12, 24, 40, 60]) / 1000 / STEP_S).astype(int)
_SMOOTHING_S = 0.006
_HALF_QRS_S = 0.06
_TP_RR_S = (0.3, 0.7)
"""Between these intervals the TP segment appears, as the T wave parts from the next P wave."""
_SMALL_SHARE = 0.03
_TINY = 1e-9


def isoelectric_s(cost: Floats) -> Floats:
    return soft_best(-cost, np.ones_like(cost), TRIED_S)


def isoelectric_cost(mv: Floats, activity: Activity, onset_s: Floats, rr_s: Floats) -> Floats:
    """(medians, TRIED_S): the mean over the leads, of which tall and clear ones count most."""
    model = _model()
    levels, height_mv = level_features(mv, activity)
    shape = (levels.reshape(-1, levels.shape[-1]) @ model["levels"]).reshape(*levels.shape[:-1], -1)
    place = (place_features(activity, onset_s, rr_s) @ model["place"] + model["bias"])[:, None]
    # Each unit sees the lead both ways up, so that its polarity cannot matter. This is
    # max(place + shape, 0) + max(place - shape, 0) in fewer steps.
    units = np.abs(shape, out=shape)
    units += place
    cost = np.maximum(units, np.maximum(2 * place, 0), out=units) @ model["cost"]
    weight = activity.lead_weights * height_mv
    return np.einsum("ml,mlt->mt", weight / weight.sum(axis=1, keepdims=True), cost)


def level_features(mv: Floats, activity: Activity) -> tuple[Floats, Floats]:
    """(medians, leads, TRIED_S, features), and the (medians, leads) height of the QRS.

    They say how far each moment lies from the TP level and from the signal around it, which holds
    the P wave on one side and the QRS on the other.
    """
    smooth = smoothed(mv[..., : len(NEAR_QRS_S)], _SMOOTHING_S)
    # The P wave fills less than half of the time before the QRS, so the median passes under it.
    early = NEAR_QRS_S < 0
    is_before = activity.centre_s[:, None, None] - NEAR_QRS_S[early] > _HALF_QRS_S
    smooth -= known_median(np.where(is_before, smooth[..., early], np.nan))[..., None]
    height_mv = np.abs(smooth[..., np.abs(NEAR_QRS_S) < 0.08]).max(axis=-1) + _TINY
    smooth /= _SMALL_SHARE * height_mv[..., None]
    here = smooth[..., TRIED, None]
    apart = np.concatenate([smooth[..., TRIED[:, None] + _AROUND] - here, here], axis=-1)
    return arcsinh(apart), height_mv


def place_features(activity: Activity, onset_s: Floats, rr_s: Floats) -> Floats:
    """(medians, TRIED_S, features), each scaled to about one."""
    features = np.broadcast_arrays(
        arcsinh(activity.mv_per_s[:, TRIED] / (_SMALL_SHARE * activity.peak[:, None])),
        (activity.centre_s[:, None] - _HALF_QRS_S - TRIED_S) / 0.03,
        np.clip((np.nan_to_num(onset_s)[:, None] - TRIED_S) / 0.025, -2.5, 2.5),
        np.interp(rr_s, _TP_RR_S, (0, 1))[:, None],
    )
    return np.stack(features, axis=-1, dtype=np.float32)


@cache
def _model() -> dict[str, Floats]:
    with np.load(resource(MODEL)) as file:
        return dict(file)
