"""The isoelectric point of a median beat.

The QRS onset alone is a poor guide. A delta wave or a slow r wave is too gentle to count as QRS, so
the onset comes late; at low voltage the P wave is steep enough to count, so it comes early. A small
network, fitted by `training.isoelectric`, gives every moment before the QRS a cost instead.
"""

from functools import cache

import numpy as np

from workstation import Floats, known_median, resource
from workstation_native import Kernels
from workstation_plugins.waves.bounds import Activity, soft_best
from workstation_plugins.waves.windows import NEAR_QRS_S, STEP_S, smoothed, within

MODEL = "models/isoelectric.npz"
TRIED = np.flatnonzero((NEAR_QRS_S > -0.17) & (NEAR_QRS_S < 0))
TRIED_S = NEAR_QRS_S[TRIED]
UNITS = 24
"""The C is compiled for this many."""

_C = Kernels(__file__)
_AROUND = np.rint(np.array([-96, -64, -40, -24, -12, 12, 24, 40, 60]) / 1000 / STEP_S).astype(int)
_EARLY_S = NEAR_QRS_S[NEAR_QRS_S < 0]
_QRS = within(0.08)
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
    levels, height_mv = level_features(mv, activity)
    weight = activity.lead_weights * height_mv
    shares = weight / weight.sum(axis=1, keepdims=True)
    cost = np.empty((len(mv), len(TRIED)), np.float32)
    _C.costs(levels, place_features(activity, onset_s, rr_s), shares, *_model(), cost)
    return cost


def level_features(mv: Floats, activity: Activity) -> tuple[Floats, Floats]:
    """(medians, leads, TRIED_S, features), and the (medians, leads) height of the QRS.

    They say how far each moment lies from the TP level and from the signal around it, which holds
    the P wave on one side and the QRS on the other.
    """
    smooth = smoothed(mv[..., : len(NEAR_QRS_S)], _SMOOTHING_S)
    # The P wave fills less than half of the time before the QRS, so the median passes under it.
    is_before = activity.centre_s[:, None, None] - _EARLY_S > _HALF_QRS_S
    tp_mv = known_median(np.where(is_before, smooth[..., : len(_EARLY_S)], np.nan))
    height_mv = np.abs(smooth[..., _QRS] - tp_mv[..., None]).max(axis=-1) + _TINY
    features = np.empty((*height_mv.shape, len(TRIED), len(_AROUND) + 1), np.float32)
    _C.level_features(smooth, tp_mv, _SMALL_SHARE * height_mv, TRIED[0], _AROUND, features)
    return features, height_mv


def place_features(activity: Activity, onset_s: Floats, rr_s: Floats) -> Floats:
    """(medians, TRIED_S, features), each scaled to about one."""
    features = np.empty((len(onset_s), len(TRIED), 4), np.float32)
    small_mv_per_s = _SMALL_SHARE * activity.peak[:, None]
    features[..., 0] = np.arcsinh(activity.mv_per_s[:, TRIED] / small_mv_per_s)
    features[..., 1] = (activity.centre_s[:, None] - _HALF_QRS_S - TRIED_S) / 0.03
    onset_s = np.where(np.isnan(onset_s), 0, onset_s)
    features[..., 2] = ((onset_s[:, None] - TRIED_S) / 0.025).clip(-2.5, 2.5)
    features[..., 3] = np.interp(rr_s, _TP_RR_S, (0, 1))[:, None]
    return features


@cache
def _model() -> list[Floats]:
    with np.load(resource(MODEL)) as file:
        model = [file[name] for name in ("levels", "place", "bias", "cost")]
    if [weights.size / UNITS for weights in model] != [len(_AROUND) + 1, 4, 1, 1]:
        raise ValueError(f"{MODEL} is not of the size that isoelectric.c is compiled for")
    return model
