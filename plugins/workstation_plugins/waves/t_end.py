"""The end of the T wave of a median beat, common to all leads.

After Zhang et al. 2006: at the T end, the signal lies farthest from its own mean over the moments
before. The T peak does too, so the signal must also have come towards the isoelectric level, and
stay still afterwards.
"""

import numpy as np

from workstation import Floats
from workstation_native import Kernels
from workstation_plugins.waves.averaging import MedianBeats
from workstation_plugins.waves.bounds import soft_best
from workstation_plugins.waves.windows import OFFSET_S, STEP_S, place_of, smoothed

REST_S = 0.04
"""How long the signal must stay still after the T end."""

_C = Kernels(__file__)
_SMOOTHING_S = 0.008
_DESCENT = round(0.1 / STEP_S)
_REST = round(REST_S / STEP_S)
_TRIED = slice(np.searchsorted(OFFSET_S, 0.1), len(OFFSET_S) - _REST)
_TRIED_S = OFFSET_S[_TRIED].astype(np.float32)
_J_TO_ST_S = 0.02
_SHORTEST_J_TO_END_S = 0.1
_SHORTEST_QTC_S, _USUAL_QTC_S = 0.26, 0.42
_NEXT_QRS_S, _NEXT_P_S = 0.05, 0.22
_SMALLEST_MV = 0.01
_TINY = 1e-9


def t_end_s(
    medians: MedianBeats, lead_weights: Floats, iso_s: Floats, onset_s: Floats, j_s: Floats
) -> Floats:
    """NaN where the T wave is flat, or has not ended before the next beat."""
    movements_mv = np.empty((3, len(j_s), len(_TRIED_S)), np.float32)
    mv, places = smoothed(medians.mv, _SMOOTHING_S), (place_of(iso_s), place_of(j_s + _J_TO_ST_S))
    _C.movements(mv, lead_weights, *places, _TRIED.start, _DESCENT, _REST, *movements_mv)

    qt_s, widening_s = _TRIED_S - onset_s[:, None], np.maximum(j_s - onset_s - 0.1, 0)
    qtc_s = (qt_s - widening_s[:, None]) / np.cbrt(medians.usual_rr_s)[:, None]
    to_next_s = np.fmin(medians.next_rr_s, np.inf)[:, None] - qt_s
    allowed = (j_s[:, None] + _SHORTEST_J_TO_END_S < _TRIED_S) & (qtc_s > _SHORTEST_QTC_S)
    allowed &= to_next_s > _NEXT_QRS_S
    size_mv = (movements_mv[0] * allowed).max(axis=1)

    # Logarithmic, so that the low last limb of a biphasic T wave can outweigh the first.
    descent, unrest, overshoot = np.log(movements_mv / (size_mv[:, None] + _TINY) + 0.1)
    score = 4 * descent - 1.5 * unrest - 2 * overshoot
    # Enough to pass over a U or P wave of the T wave's size, and too little to shorten a long QT.
    score -= np.abs(qtc_s - _USUAL_QTC_S) / 0.08 + np.maximum(_NEXT_P_S - to_next_s, 0) / 0.1
    return np.where(size_mv > _SMALLEST_MV, soft_best(score, allowed, _TRIED_S), np.nan)
