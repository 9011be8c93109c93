"""How early each beat comes."""

import numpy as np
import scipy

from workstation import Bools, Floats

_NEIGHBOURS = 15
_EARLY = 0.86
_SUDDEN = 1.2
_IN_PATTERN = 0.035
_LONGEST_RUN = 2000
_P_SEEN = 0.55


def known_rr_s(rr_s: Floats) -> Floats:
    """An interval that is not known is taken to be an ordinary one."""
    known = np.flatnonzero(~np.isnan(rr_s))
    if not len(known):
        return np.ones(len(rr_s))
    return np.where(np.isnan(rr_s), among(rr_s, ~np.isnan(rr_s)), rr_s)


def following(values: Floats) -> Floats:
    return np.append(values[1:], values[-1])


def around(rr_s: Floats) -> Floats:
    """The usual interval. Taken in pairs, an early beat and its pause cancel, even in bigeminy."""
    return scipy.ndimage.median_filter((rr_s + following(rr_s)) / 2, _NEIGHBOURS, mode="mirror")


def among(values: Floats, chosen: Bools, neighbours: int = _NEIGHBOURS) -> Floats:
    """At every beat, the median of the nearest chosen ones."""
    rows = np.flatnonzero(chosen) if chosen.any() else np.arange(len(values))
    medians = scipy.ndimage.median_filter(values[rows], neighbours, mode="mirror")
    return np.interp(np.arange(len(values)), rows, medians)


def supraventricular(rr_s: Floats, conducted: Bools, p_likeness: Floats) -> Bools:
    """Conducted beats that break in on a rhythm, alone or in a run that also ends suddenly.

    The sinus node changes its rate gradually. In atrial fibrillation there are no P waves and
    no pattern to break, and no beat counts as early.
    """
    plain = conducted & np.roll(conducted, 1)
    usual_s = np.minimum(among(around(rr_s), plain), _SUDDEN * among(rr_s, plain))
    before_s = np.where(np.roll(plain, 1), np.roll(rr_s, 1), usual_s)
    in_step = np.min([np.abs(np.log(rr_s / np.roll(rr_s, n))) for n in (1, 2)], axis=0)
    ordered = among(in_step, plain, 4 * _NEIGHBOURS + 1) < _IN_PATTERN
    ordered |= among(p_likeness, plain & (rr_s >= _EARLY * usual_s), 2 * _NEIGHBOURS + 1) > _P_SEEN
    base_s = np.minimum(before_s, among(rr_s, plain & (rr_s >= _EARLY * usual_s)))
    sudden = plain & ordered & (rr_s < _EARLY * before_s)
    early = sudden & (rr_s < _EARLY * base_s) & (following(rr_s) > 1.1 * rr_s)
    prior_s = np.minimum(before_s, np.roll(usual_s, _NEIGHBOURS // 2 + 1))
    for first in np.flatnonzero(sudden & (rr_s < _EARLY**2 * prior_s)).tolist():
        run_s = rr_s[first : first + _LONGEST_RUN]
        length = int(np.argmax(run_s >= _EARLY * prior_s[first]))
        if length and run_s[length] > _SUDDEN * run_s[length - 1]:
            early[first : first + length] = True
    return early & conducted
