"""How early each beat comes."""

import numpy as np
import scipy

from workstation import Bools, Floats

_NEIGHBOURS = 15
_RHYTHM_BEATS = 61
_EARLY, _VERY_EARLY = 0.88, 0.72
_SUDDEN = 1.15
_IN_STEP = 0.035
_LONGEST_RUN = 2000
_P_SEEN, _OTHER_P = 0.55, 0.2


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
    usual_s = among(around(rr_s), plain)
    unhurried = plain & (rr_s >= _EARLY * usual_s)
    in_step = np.min([np.abs(np.log(rr_s / np.roll(rr_s, n))) for n in (1, 2)], axis=0)
    p_seen = among(p_likeness, unhurried, _RHYTHM_BEATS)
    ordered = (among(in_step, plain, _RHYTHM_BEATS) < _IN_STEP) | (p_seen > _P_SEEN)
    before_s = np.where(np.roll(plain, 1), np.roll(rr_s, 1), usual_s)
    # The interval before may be the pause of another early beat.
    lately_s = np.roll(among(rr_s, unhurried), _NEIGHBOURS // 2 + 1)
    base_s = np.minimum(before_s, np.maximum(lately_s, among(rr_s, unhurried)))

    early = np.zeros(len(rr_s), bool)
    for first in np.flatnonzero(plain & ordered & (rr_s < _EARLY * base_s)).tolist():
        share = rr_s[first : first + _LONGEST_RUN] / base_s[first]
        length = int(np.argmax(share >= _EARLY))
        if early[first] or not length or share[length] < _SUDDEN * share[max(length - 2, 0)]:
            continue
        run = slice(first, first + length)
        # Breathing can speed the sinus node a little, but leaves the P wave as it is.
        other_p = p_likeness[run].mean() < p_seen[first] - _OTHER_P
        early[run] = (
            share[:length].mean() < _VERY_EARLY or other_p or (length == 1 and share[1] > 1)
        )
    return early & conducted
