"""How early each beat comes."""

from typing import TypeVar

import numpy as np
import scipy
from numpy.typing import NDArray

from workstation import Bools, Floats
from workstation_plugins.shortcuts import sliding

T = TypeVar("T", bound=np.generic)

_FEW_BEATS = 100
"""For so few, sorting is over before scipy has checked its arguments."""
_NEIGHBOURS = 15
_RHYTHM_BEATS = 61
_EARLY, _VERY_EARLY = 0.88, 0.72
_SUDDEN = 1.15
_SHORT_RUN, _LONGEST_RUN = 3, 2000
_TACHYCARDIA_RR_S = 0.6
_IN_STEP, _ROUGHLY_IN_STEP = 0.025, 0.06
_P_SEEN, _OTHER_P = 0.55, 0.2


def known_rr_s(rr_s: Floats) -> Floats:
    """An interval that is not known is taken to be an ordinary one."""
    unknown = np.isnan(rr_s)
    return np.where(unknown, 1.0 if unknown.all() else among(rr_s, ~unknown), rr_s)


def shifted(values: NDArray[T], beats: int) -> NDArray[T]:
    """The value of a later beat, or an earlier one. The ends are held."""
    return values.take(np.arange(len(values)) + beats, mode="clip")


def around(rr_s: Floats) -> Floats:
    """The usual interval. Taken in pairs, an early beat and its pause cancel, even in bigeminy."""
    return smoothed((rr_s + shifted(rr_s, 1)) / 2)


def smoothed(values: Floats, neighbours: int = _NEIGHBOURS) -> Floats:
    """The running median of an odd number of values, which are mirrored at the ends."""
    reach = neighbours // 2
    if len(values) > _FEW_BEATS:
        padded = np.pad(values, reach, "reflect")
        return scipy.ndimage.median_filter(padded, neighbours)[reach:][: len(values)]
    period = max(2 * len(values) - 2, 1)
    place = np.arange(-reach, len(values) + reach) % period
    return np.sort(sliding(values[np.minimum(place, period - place)], neighbours))[:, reach]


def among(values: Floats, chosen: Bools, neighbours: int = _NEIGHBOURS) -> Floats:
    """At every beat, the median of the nearest chosen ones."""
    rows = np.flatnonzero(chosen) if chosen.any() else np.arange(len(values))
    return np.interp(np.arange(len(values)), rows, smoothed(values[rows], neighbours))


def supraventricular(rr_s: Floats, conducted: Bools, p_likeness: Floats) -> Bools:
    """Conducted beats that break in on a rhythm, alone or in a run that also ends suddenly.

    The sinus node changes its rate gradually. In atrial fibrillation there is no rhythm to break,
    and no beat counts as early.
    """
    plain = conducted & shifted(conducted, -1)
    usual_s = among(around(rr_s), plain)
    unhurried = plain & (rr_s >= _EARLY * usual_s)
    p_seen = among(p_likeness, unhurried, _RHYTHM_BEATS)
    slip = np.min([np.abs(np.log(rr_s / shifted(rr_s, -n))) for n in (1, 2, 3)], axis=0)
    allowed = np.where(p_seen > _P_SEEN, _ROUGHLY_IN_STEP, _IN_STEP)
    ordered = among(slip, plain, _RHYTHM_BEATS) < allowed
    before_s = np.where(shifted(plain, -1), shifted(rr_s, -1), usual_s)
    # The interval before may be the pause of another early beat, and a run drags the median down.
    sinus_s = among(rr_s, unhurried)
    base_s = np.minimum(before_s, np.maximum(sinus_s, shifted(sinus_s, -_NEIGHBOURS // 2)))

    early = np.zeros(len(rr_s), bool)
    for first in np.flatnonzero(plain & ordered & (rr_s < _EARLY * base_s)).tolist():
        share = rr_s[first : first + _LONGEST_RUN] / base_s[first]
        length = int(np.argmax(share >= _EARLY))
        if early[first] or not length or share[length] < _SUDDEN * share[max(length - 2, 0)]:
            continue
        run = slice(first, first + length)
        # A long run that is no tachycardia is the sinus rhythm itself, between spells of block.
        if length > _SHORT_RUN and rr_s[run].mean() > _TACHYCARDIA_RR_S:
            continue
        # Breathing can speed the sinus node a little, but with no pause and the same P wave.
        other_p = p_likeness[run].mean() < p_seen[first] - _OTHER_P
        paused = length == 1 and share[1] > 1
        early[run] = share[:length].mean() < _VERY_EARLY or other_p or paused
    return early & conducted
