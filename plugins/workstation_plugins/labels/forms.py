"""What each group of beats looks like, and which groups are the heart's own conducted beat."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints, known_median
from workstation_plugins.labels import grouping
from workstation_plugins.labels.features import QRS_STEP_S, TIMES_S, Features
from workstation_plugins.labels.grouping import Ruler, centred, spread
from workstation_plugins.labels.timing import around

_MEMBERS_READ, _MEMBERS_TIMED = 200, 5000
KIN = 0.3
"""Breathing and posture move a shape this far."""
_COMMON_SHARE = 0.05
ON_TIME = 0.92
SAME_P = 0.7
_SMALL_P_MV = 0.015
_P_TIMES_S = np.arange(-13, -3) * 0.02
_P_LEADS_S = (0, 0.02, 0.04)
"""The middle of a wider QRS lies farther from its P wave."""
BLUNTER, _AS_SHARP = 1.25, 1.1
_LATE, _NO_FASTER = 1.15, 0.75
_LASTING_SHARE, _LASTING_BEATS = 0.75, 20


@dataclass(frozen=True, eq=False)
class Forms:
    """Arrays have one row a group, but for `group` and `misfit`, which have one a beat."""

    ruler: Ruler
    group: Ints
    misfit: Floats
    """The distance from the nearest template."""
    members: Sequence[Ints]
    qrs_mv: Floats
    typical: Features
    """The median of each value over the group's beats."""
    count: Ints
    apart: Floats
    """(groups, groups)"""
    bluntness_s: Floats

    @classmethod
    def of(cls, features: Features) -> Self:
        ruler = Ruler.of(features)
        qrs_mv, nearest, misfit = grouping.grouped(features, ruler)
        kept = np.unique(nearest[nearest >= 0])
        group, qrs_mv = np.where(nearest < 0, -1, np.searchsorted(kept, nearest)), qrs_mv[kept]
        members = [np.flatnonzero(group == n) for n in range(len(kept))]
        read = (features.values[spread(rows, _MEMBERS_READ)] for rows in members)
        typical = Features(np.stack([known_median(some.astype(np.float32), 0) for some in read]))
        apart = ruler.compare(qrs_mv, np.ones_like(typical.trust), qrs_mv)
        np.fill_diagonal(apart, 0)
        blunt_s = bluntness_s(qrs_mv, ruler.lead_weights)
        count = np.bincount(group[group >= 0])
        return cls(ruler, group, misfit, members, qrs_mv, typical, count, apart, blunt_s)

    @cached_property
    def trace_mv(self) -> Floats:
        return self.typical.trace_mv

    @cached_property
    def kin_count(self) -> Ints:
        return (self.apart < KIN) @ self.count

    def of_beats(self, chosen: Bools) -> Bools:
        """Which beats are in the chosen groups."""
        return np.append(chosen, False)[self.group]

    def medians(self, values: Floats) -> Floats:
        """Of a value that each beat has."""
        ordered = (np.sort(values[rows]) for rows in self._timed_members)
        return np.array([(own[(len(own) - 1) // 2] + own[len(own) // 2]) / 2 for own in ordered])

    @cached_property
    def _timed_members(self) -> list[Ints]:
        return [spread(rows, _MEMBERS_TIMED) for rows in self.members]

    def conducted(self, rr_s: Floats, paced: Bools) -> Bools:
        """The usual shape, and what posture, rate or a bundle branch block make of it.

        A group that keeps time joins on two of three grounds: it is as sharp as a member, it has a
        member's P wave, it lasts. Sharpness suffices for close kin, and for beats that end pauses.
        """
        timing, interval_s = self.medians(rr_s / around(rr_s)), self.medians(rr_s)
        usual, lasting = self._usual(timing, paced), self._lasting()[:, None]
        blunter = self.bluntness_s[:, None] / self.bluntness_s
        # Row joins column. Only a lasting shape may be measured against any but the usual one, or
        # a chain of fusion beats would lead to the ventricular ones.
        as_sharp = np.where(lasting, blunter, blunter[:, [usual]]) < BLUNTER
        pairs = (self.trace_mv[:, None], self.trace_mv, self.ruler.lead_weights)
        same_p = np.max([p_likeness(*pairs, lead_s) for lead_s in _P_LEADS_S], axis=0) > SAME_P
        takes_over = lasting & (interval_s[:, None] > _NO_FASTER * interval_s)
        after_pauses = (timing[:, None] > _LATE) & (blunter[:, [usual]] < _AS_SHARP)
        joins = as_sharp & (same_p | (self.apart < KIN) | takes_over)
        joins |= (lasting & same_p) | after_pauses
        joins &= ((timing > ON_TIME) & ~paced)[:, None] & ~paced
        conducted = np.arange(len(timing)) == usual
        while (grown := conducted | joins[:, conducted].any(axis=1)).sum() > conducted.sum():
            conducted = grown
        return conducted

    def _usual(self, timing: Floats, paced: Bools) -> int:
        """Common, narrow and never early: in bigeminy or a long run, the commonest may be V."""
        merit = np.log(self.kin_count) + 0.2 * np.log(self.count)
        merit += 3 * np.log(np.minimum(timing, 1) / self.bluntness_s)
        eligible = (
            (self.kin_count >= _COMMON_SHARE * self.kin_count.max()) & ~paced & (timing > ON_TIME)
        )
        return int(np.argmax(np.where(eligible, merit, -np.inf) if eligible.any() else self.count))

    def _lasting(self) -> Bools:
        """The groups whose beats mostly follow their own kin."""
        before, after = self.group[:-1], self.group[1:]
        follows = (before >= 0) & (after >= 0) & (self.apart[before, after] < KIN)
        following = np.bincount(after[follows], minlength=len(self.count))
        return (following >= _LASTING_SHARE * self.count) & (self.kin_count >= _LASTING_BEATS)


def bluntness_s(qrs_mv: Floats, weights: Floats) -> Floats:
    """Size over slope. It grows with the width of a QRS, and needs no onset or end."""
    size, slope = (_product(x, x, weights) for x in (centred(qrs_mv), np.diff(qrs_mv)))
    return QRS_STEP_S * np.sqrt((size + 1e-9) / (slope + 1e-9))


def p_likeness(trace_mv: Floats, other_mv: Floats, weights: Floats, sooner_s: float = 0) -> Floats:
    """From 1 for the same P wave, through 0 for none, to -1 for an inverted one."""
    first, second = p_wave_mv(trace_mv, sooner_s), p_wave_mv(other_mv)
    floor = np.full(first.shape[-2:], _SMALL_P_MV, np.float32)
    energy = sum(_product(wave, wave, weights) for wave in (first, second, floor))
    return 2 * _product(first, second, weights) / energy


def _product(first: Floats, second: Floats, weights: Floats) -> Floats:
    """Summed over time and over the leads."""
    return np.einsum("...l,...l->...", np.einsum("...t,...t->...", first, second), weights)


def p_wave_mv(trace_mv: Floats, sooner_s: float = 0) -> Floats:
    """Less its straight line, which is wander or the end of the T wave before."""
    flat = trace_mv.reshape(-1, len(TIMES_S)) @ _p_matrix(sooner_s)
    return flat.reshape(*trace_mv.shape[:-1], -1)


@cache
def _p_matrix(sooner_s: float) -> Floats:
    columns = np.abs(TIMES_S[:, None] - (_P_TIMES_S - sooner_s)).argmin(axis=0)
    line = np.vander(_P_TIMES_S, 2)
    level = np.eye(len(line)) - line @ np.linalg.pinv(line)
    return (np.eye(len(TIMES_S))[:, columns] @ level).astype(np.float32)
