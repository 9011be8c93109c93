"""How early each beat comes."""

from functools import reduce
from statistics import fmean
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from workstation import Bools, Floats, Ints
from workstation_native import Kernels

T = TypeVar("T", bound=np.generic)

_C = Kernels(__file__)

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
    rr_s = rr_s.astype(np.float32)
    unknown = np.isnan(rr_s)
    return np.where(unknown, 1.0 if unknown.all() else among(rr_s, ~unknown), rr_s)


def shifted(values: NDArray[T], beats: int) -> NDArray[T]:
    """The value of a later beat, or an earlier one. The ends are held."""
    moved, held = np.empty_like(values), min(abs(beats), len(values))
    if beats > 0:
        moved[:-held], moved[-held:] = values[held:], values[-1]
    else:
        moved[held:], moved[:held] = values[: len(values) - held], values[0]
    return moved


def around(rr_s: Floats) -> Floats:
    """The usual interval. Taken in pairs, an early beat and its pause cancel, even in bigeminy."""
    return smoothed((rr_s + shifted(rr_s, 1)) / 2)


def smoothed(values: Floats, neighbours: int = _NEIGHBOURS) -> Floats:
    """The running median of an odd number of values, which are mirrored at the ends."""
    return among(values, np.ones(len(values), bool), neighbours)


def among(values: Floats, chosen: Bools, neighbours: int = _NEIGHBOURS) -> Floats:
    """At every beat, the median of the nearest chosen ones; of all, if none is chosen."""
    medians = np.empty(len(values), np.float32)
    _C.among(values, chosen if chosen.any() else ~chosen, neighbours, medians)
    return medians


def percentiles(values: Floats, percents: tuple[int, ...], neighbours: int) -> Floats:
    """(percents, beats), running. Beyond each end the values are repeated in reverse."""
    size = min(neighbours, len(values))
    padded = np.concatenate([values[: size // 2][::-1], values, values[::-1][: (size - 1) // 2]])
    found = np.empty((len(percents), len(values)), np.float32)
    _C.ranked(padded, size, [size * percent // 100 for percent in percents], found)
    return found


def least_slip(log_rr: Floats) -> Floats:
    """From the nearest of the three intervals before. It stays small in bigeminy and trigeminy."""
    return reduce(np.minimum, (np.abs(log_rr - shifted(log_rr, -n)) for n in (1, 2, 3)))


def supraventricular(rr_s: Floats, conducted: Bools, p_likeness: Floats) -> Bools:
    """Conducted beats that break in on a rhythm, alone or in a run that also ends suddenly.

    The sinus node changes its rate gradually. In atrial fibrillation there is no rhythm to break,
    and no beat counts as early.
    """
    plain = conducted & shifted(conducted, -1)
    unhurried, firsts, bases_s = _breaking_in(rr_s, plain)
    early = np.zeros(len(rr_s), bool)
    if not len(firsts):
        return early
    p_seen = among(p_likeness, unhurried, _RHYTHM_BEATS)[firsts]
    allowed = np.where(p_seen > _P_SEEN, _ROUGHLY_IN_STEP, _IN_STEP)
    ordered = among(least_slip(np.log(rr_s)), plain, _RHYTHM_BEATS)[firsts] < allowed
    tried = (values[ordered].tolist() for values in (firsts, bases_s, p_seen))
    for first, base_s, usual_p in zip(*tried, strict=True):
        share = rr_s[first : first + _LONGEST_RUN] / base_s
        length = int((share >= _EARLY).argmax())
        if early[first] or not length or share[length] < _SUDDEN * share[max(length - 2, 0)]:
            continue
        run = slice(first, first + length)
        # A long run that is no tachycardia is the sinus rhythm itself, between spells of block.
        if length > _SHORT_RUN and rr_s[run].mean() > _TACHYCARDIA_RR_S:
            continue
        # Breathing can speed the sinus node a little, but with no pause and the same P wave.
        other_p = fmean(p_likeness[run].tolist()) < usual_p - _OTHER_P
        paused = length == 1 and share[1] > 1
        early[run] = fmean(share[:length].tolist()) < _VERY_EARLY or other_p or paused
    return early & conducted


def _breaking_in(rr_s: Floats, plain: Bools) -> tuple[Bools, Ints, Floats]:
    """The plain beats that are not early; those that come too soon; and when these were due."""
    usual_s = among(around(rr_s), plain)
    unhurried = plain & (rr_s >= _EARLY * usual_s)
    due_s = usual_s
    np.copyto(due_s, shifted(rr_s, -1), where=shifted(plain, -1))
    # The interval before may be the pause of another early beat, and a run drags the median down.
    sinus_s = among(rr_s, unhurried)
    np.maximum(sinus_s, shifted(sinus_s, -_NEIGHBOURS // 2), out=sinus_s)
    np.minimum(due_s, sinus_s, out=due_s)
    soon = np.flatnonzero(plain & (rr_s < _EARLY * due_s))
    return unhurried, soon, due_s[soon]
