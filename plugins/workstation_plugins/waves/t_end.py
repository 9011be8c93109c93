"""The end of the T wave of a median beat, common to all leads.

After Zhang et al. 2006: at the T end, the signal lies farthest from its own mean over the moments
before. The T peak does too, so the signal must also have come towards the isoelectric level, and
stay still afterwards.
"""

import numpy as np
import scipy

from workstation import Floats
from workstation_plugins.waves.averaging import MedianBeats
from workstation_plugins.waves.bounds import soft_best
from workstation_plugins.waves.windows import OFFSET_S, STEP_S, smoothed

_SMOOTHING_S = 0.008
_DESCENT = round(0.1 / STEP_S)
_REST = round(0.04 / STEP_S)
_TRIED = slice(np.searchsorted(OFFSET_S, 0.1), len(OFFSET_S) - _REST)
_SHORTEST_J_TO_END_S = 0.1
_SHORTEST_QTC_S, _USUAL_QTC_S = 0.26, 0.42
_NEXT_QRS_S, _NEXT_P_S = 0.05, 0.22
_SMALLEST_MV = 0.01
_TINY = 1e-9


def t_end_s(
    medians: MedianBeats, lead_weights: Floats, iso_s: Floats, onset_s: Floats, j_s: Floats
) -> Floats:
    """NaN where the T wave is flat, or has not ended before the next beat."""
    time_s = OFFSET_S[_TRIED]
    mv = _without_qrs_mv(medians.mv, iso_s, j_s)
    before_mv = scipy.ndimage.uniform_filter1d(mv, _DESCENT, origin=_DESCENT // 2)
    level_mv, after_mv = mv[..., _TRIED], mv[..., _TRIED.start + _REST :]
    fall_mv = before_mv[..., _TRIED] - level_mv

    def dot(one: Floats, other: Floats) -> Floats:
        return np.einsum("ml,mlt->mt", lead_weights, one * other)

    descent_mv = np.sqrt(dot(fall_mv, fall_mv))
    stir_mv = np.sqrt(dot(after_mv - level_mv, after_mv - level_mv))
    overshoot_mv = np.maximum(-dot(fall_mv, level_mv) / (descent_mv + _TINY), 0)

    qt_s, widening_s = time_s - onset_s[:, None], np.maximum(j_s - onset_s - 0.1, 0)
    qtc_s = (qt_s - widening_s[:, None]) / np.cbrt(medians.usual_rr_s)[:, None]
    to_next_s = np.nan_to_num(medians.next_rr_s, nan=np.inf)[:, None] - qt_s
    allowed = (time_s > j_s[:, None] + _SHORTEST_J_TO_END_S) & (qtc_s > _SHORTEST_QTC_S)
    allowed &= to_next_s > _NEXT_QRS_S
    size_mv = np.where(allowed, descent_mv, 0).max(axis=1)

    def weighed(mv: Floats) -> Floats:
        """Logarithmic, so that the low last limb of a biphasic T wave can outweigh the first."""
        return np.log(mv / (size_mv[:, None] + _TINY) + 0.1)

    score = 4 * weighed(descent_mv) - 1.5 * weighed(stir_mv) - 2 * weighed(overshoot_mv)
    # Enough to pass over a U or P wave of the T wave's size, and too little to shorten a long QT.
    score -= np.abs(qtc_s - _USUAL_QTC_S) / 0.08 + np.maximum(_NEXT_P_S - to_next_s, 0) / 0.1
    end_s = soft_best(np.nan_to_num(score), allowed.astype(np.float32), time_s)
    return np.where(size_mv > _SMALLEST_MV, end_s, np.nan)


def _without_qrs_mv(mv: Floats, iso_s: Floats, j_s: Floats) -> Floats:
    """Against the isoelectric level, and held at the level of the ST segment before that begins."""
    mv = smoothed(mv, _SMOOTHING_S)
    iso, st = (
        np.searchsorted(OFFSET_S[:-1], np.nan_to_num(time_s))[:, None, None]
        for time_s in (iso_s, j_s + 0.02)
    )
    held_mv = np.where(np.arange(len(OFFSET_S)) < st, np.take_along_axis(mv, st, -1), mv)
    return held_mv - np.take_along_axis(mv, iso, -1)
