"""Choosing among the candidates the train of beats that a heart would most likely make."""

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.qrs.multilead.candidates import WAVE_REACH_S, Candidates, is_alone

_C = Kernels(__file__)
REFRACTORY_S = 0.19
_IRREGULARITY_WEIGHT = 2.0
_DEAREST_INTERVAL = 1.2
"""No interval costs more, so that rhythm alone never fills a pause or hides a plain ectopic."""
_T_WAVE_S, _T_WAVE_WEIGHT = WAVE_REACH_S, 3.0
_P_WAVE_S, _P_WAVE_WEIGHT = 0.35, 5.0
_HASTY_S, _HASTY_SHARE, _HASTY_WEIGHT = 0.27, 0.75, 9.0
"""Only in a fast run does the ventricle recover sooner than this."""
_FADE_S = 0.1
_LIKE_SHARPNESS = 0.3
_LOOK_BACK = 6


def likeliest(candidates: Candidates) -> Ints:
    """The train with the most evidence, less the cost of its intervals."""
    evidence = candidates.evidence
    hopeful = np.flatnonzero(evidence > -1.5 * _DEAREST_INTERVAL)
    sure = (evidence[hopeful] > 2 * _DEAREST_INTERVAL) & is_alone(candidates.time_s[hopeful])
    # A sure beat between sure beats is in every best train and sways no choice: most are such.
    settled = sure.copy()
    settled[1:] &= sure[:-1]
    settled[:-1] &= sure[1:]
    if settled.all():
        return hopeful
    rest = hopeful[~settled]
    settled[~settled] = _viterbi(
        evidence[rest],
        candidates.time_s[rest],
        candidates.usual_rr_s[rest],
        candidates.sharpness[rest],
    )
    return hopeful[settled]


def _viterbi(evidence: Floats, time_s: Floats, usual_rr_s: Floats, sharpness: Floats) -> Bools:
    """Which candidates make the best train. Noise cannot make the search longer.

    Each candidate looks at a fixed number of earlier ones, and at the best train that ended over
    an interval ago.
    """
    earlier = np.arange(len(time_s))[:, None] - np.arange(1, _LOOK_BACK + 1)
    costs = _interval_costs(time_s, usual_rr_s, sharpness, np.maximum(earlier, 0))
    long_ago = np.searchsorted(time_s, time_s - np.maximum(usual_rr_s, _T_WAVE_S))
    scores, links = np.empty(len(time_s) + 1), np.empty((2, len(time_s) + 1), np.int64)
    chosen = np.zeros(len(time_s), bool)
    _C.choose_train(evidence, costs, long_ago, _DEAREST_INTERVAL, scores, links, chosen)
    return chosen


def _interval_costs(time_s: Floats, usual_rr_s: Floats, sharpness: Floats, earlier: Ints) -> Floats:
    """(candidates, look-back): the cost of following each of the `earlier` candidates."""
    rr_s = np.maximum(time_s[:, None] - time_s[earlier], 1e-3)
    irregular = _IRREGULARITY_WEIGHT * np.log(rr_s / usual_rr_s[:, None]) ** 2

    def wave(within_s: float, blunter: Floats) -> Floats:
        return np.clip((within_s - rr_s) / _FADE_S, 0, 1) * np.maximum(blunter - _LIKE_SHARPNESS, 0)

    # Of two close peaks, a much blunter one is the other's T or P wave.
    rise = np.log(sharpness[:, None] / sharpness[earlier])
    waves = _T_WAVE_WEIGHT * wave(_T_WAVE_S, -rise) + _P_WAVE_WEIGHT * wave(_P_WAVE_S, rise)
    hasty = np.minimum(_HASTY_S, _HASTY_SHARE * usual_rr_s[:, None]) - rr_s
    haste = _HASTY_WEIGHT * np.maximum(hasty, 0) / _FADE_S
    cost = np.minimum(irregular, _DEAREST_INTERVAL) + waves + haste
    return np.where(rr_s < REFRACTORY_S, np.inf, cost)
