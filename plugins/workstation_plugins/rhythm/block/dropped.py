"""Which P waves a block has kept from the ventricles."""

from collections.abc import Iterator

import numpy as np

from workstation import Bools, Floats, Ints, Rhythm, runs
from workstation_plugins.rhythm.block.p_waves import AFTER_T_S, EVEN_WITHIN, SLOW_S, Atria
from workstation_plugins.rhythm.nearest import nearest_steps

_SEEN_FROM = 4.0
"""The clarity that a P wave needs."""
_SAME_INTERVAL_S = 0.1
_LONGEST_PR_S = 0.45
_LONGER_BY_PR = 1.03
"""A growing PR interval makes the beats' interval a little longer than the atria's."""
_STEADY_WITHIN = 0.08
_PR_STEP_S = 0.025
_PR_SPREAD_S = 0.08
_FEWEST_ON_TIME = 5


def atria_of(rhythm: Rhythm) -> Atria:
    """For the interval before each beat. What was seen lapses if a correction has changed it."""
    rr_s = rhythm.beats.rr_s
    steps = nearest_steps(rhythm, rhythm.time_s - np.nan_to_num(rr_s) / 2)
    seen = Atria(*rhythm.scan.take(steps, axis=0).T.astype(np.float32, order="C"))
    holds = (np.abs(seen.rr_s - rr_s) < _SAME_INTERVAL_S) & (seen.clarity >= _SEEN_FROM)
    return seen._replace(rr_s=rr_s, waves=seen.waves * (holds & ~rhythm.inside("af")))


def dropped_counts(rhythm: Rhythm, atria: Atria) -> Ints:
    """For each interval, the P waves that came on time and were not conducted.

    An early P wave that finds the AV node still busy is a blocked S beat, and no block.
    """
    rr_s, beats = atria.rr_s, rhythm.beats
    conducted = ~np.isin(beats.label, ["V", "F"]) & ~beats.paced
    pp_s = np.where(atria.waves >= 2, atria.pp_s, np.nan)
    # After a growing PR interval, the pause is shorter than the P waves in it.
    cycles = np.ceil(rr_s / pp_s - 2 * EVEN_WITHIN)
    fits = (cycles - rr_s / pp_s < 0.45) & (cycles >= 2) & (atria.pr_s < _LONGEST_PR_S)
    fits &= conducted & np.roll(conducted, 1)
    if not fits.any():
        return np.zeros(len(rr_s), np.int64)
    # The pause after an early beat holds no dropped one.
    fits &= ~(np.roll(rr_s, 1) < (1 - EVEN_WITHIN) * pp_s)
    # The neighbours must show the same atrial rate, by their own length or their own P waves.
    before, after = (_is_even(np.roll(rr_s, n) / _LONGER_BY_PR, pp_s) for n in (1, -1))
    agreeing = sum(_is_even(np.roll(pp_s, n), pp_s).astype(int) for n in (-2, -1, 1, 2))
    on_t = rr_s - atria.pr_s - pp_s < AFTER_T_S
    fits &= np.where(on_t, before & after, before | after | (agreeing >= 3))
    # Between two pauses a sinus beat looks early, so 3:2 block is often labelled as S beats.
    is_normal = beats.label == "N"
    fits &= (is_normal & np.roll(is_normal, 1)) | np.roll(fits, 2) | np.roll(fits, -2)
    dropped = np.where(fits, cycles - 1, 0).astype(np.int64)

    # In a steady rhythm, the intervals whose P wave is hidden are like the others.
    for rows in _steady_stretches(rhythm, fits):
        if fits[rows].mean() >= 0.5:
            dropped[rows] = np.median(dropped[rows][fits[rows]])
    return dropped


def dissociated(rhythm: Rhythm, atria: Atria) -> Iterator[slice]:
    """The intervals of each slow, steady stretch that faster P waves march through."""
    pr_s = np.where(atria.waves > 0, atria.pr_s, np.nan)
    moves = np.abs(np.diff(pr_s, prepend=np.nan)) > _PR_STEP_S
    for rows in _steady_stretches(rhythm, moves):
        if moves[rows].mean() < 0.4 or np.nanstd(pr_s[rows]) < _PR_SPREAD_S:
            continue
        count, pp_s = atria.waves[rows], atria.pp_s[rows]
        last_s = rhythm.time_s[rows] - pr_s[rows]
        apart_s = np.diff(np.sort(np.r_[last_s[count > 0], (last_s - pp_s)[count > 1]]))
        cycle_s = np.median(pp_s[count > 1]) if sum(count > 1) > 1 else np.quantile(apart_s, 0.2)
        cycles = apart_s / cycle_s
        is_faster = cycle_s < (1 - EVEN_WITHIN) * np.median(atria.rr_s[rows])
        on_time = np.abs(cycles - np.rint(cycles)) < EVEN_WITHIN
        if is_faster and on_time.sum() >= _FEWEST_ON_TIME and on_time.mean() >= 0.8:
            yield rows


def _steady_stretches(rhythm: Rhythm, marked: Bools) -> Iterator[slice]:
    """Slow intervals of one length in a row, of which at least three are marked."""
    rr_s = np.where(rhythm.beats.paced, np.nan, rhythm.beats.rr_s)
    first, last = runs((rr_s[1:] >= SLOW_S) & (np.abs(rr_s[1:] / rr_s[:-1] - 1) < _STEADY_WITHIN))
    total = np.append(0, np.cumsum(marked))
    enough = total[last + 1] - total[first] >= 3
    return map(slice, first[enough].tolist(), (last[enough] + 1).tolist())


def _is_even(interval_s: Floats, pp_s: Floats) -> Bools:
    return np.abs(interval_s / pp_s - 1) < EVEN_WITHIN
