"""Choosing among the candidates the train of beats that a heart would most likely make."""

from itertools import islice

import numpy as np

from workstation import Floats, Ints
from workstation_plugins.qrs.multilead.candidates import WAVE_REACH_S, Candidates, is_alone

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
    chosen = _viterbi(
        evidence[rest],
        candidates.time_s[rest],
        candidates.usual_rr_s[rest],
        candidates.sharpness[rest],
    )
    return np.sort(np.append(hopeful[settled], rest[chosen]))


def _viterbi(evidence: Floats, time_s: Floats, usual_rr_s: Floats, sharpness: Floats) -> list[int]:
    """The best train, from its last candidate back. Noise cannot make the search longer.

    Each candidate looks at a fixed number of earlier ones, and at the best train that ended over
    an interval ago.
    """
    earlier = np.arange(len(time_s))[:, None] - np.arange(1, _LOOK_BACK + 1)
    costs = _interval_costs(time_s, usual_rr_s, sharpness, np.maximum(earlier, 0))
    long_ago = np.searchsorted(time_s, time_s - np.maximum(usual_rr_s, _T_WAVE_S))
    # Most links cannot do better than that train, and the loop is spared them.
    may_win = costs < np.where(earlier < long_ago[:, None], _DEAREST_INTERVAL, np.inf)
    may_win &= earlier >= 0
    links = zip((earlier[may_win] + 1).tolist(), costs[may_win].tolist(), strict=True)

    # Entry 0 is the empty train, and entry n the best that ends on the nth candidate.
    scores, before, leaders = [0.0], [0], [0]
    rows = zip(evidence.tolist(), may_win.sum(axis=1).tolist(), long_ago.tolist(), strict=True)
    for n, (gain, link_count, distant) in enumerate(rows, 1):
        previous = leaders[distant]
        best = scores[previous] - _DEAREST_INTERVAL
        for entry, cost in islice(links, link_count):
            if scores[entry] - cost > best:
                best, previous = scores[entry] - cost, entry
        scores.append(best + gain)
        before.append(previous)
        leaders.append(n if scores[n] > scores[leaders[-1]] else leaders[-1])

    train, last = [], leaders[-1]
    while last:
        train.append(last - 1)
        last = before[last]
    return train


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
