"""What each group of beats looks like, and which groups are the heart's own conducted beat."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints, known_median
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.grouping import grouped
from workstation_plugins.labels.parts import spread
from workstation_plugins.labels.ruler import Ruler
from workstation_plugins.labels.timing import smoothed
from workstation_plugins.labels.traits import bluntness_s, p_likeness, p_wave_mv

_MEMBERS_READ, _MEMBERS_TIMED = 200, 5000
_SCATTER_BEATS = 7
KIN = 0.3
"""Breathing and posture move a shape this far."""
_COMMON_SHARE = 0.05
ON_TIME = 0.92
SAME_P = 0.7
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
    """Of a large group, some from all through the recording."""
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
        qrs_mv, group, misfit = grouped(features, ruler)
        members, medians, count = [], [], np.empty(len(qrs_mv), int)
        for n in range(len(count)):
            rows = np.flatnonzero(group == n)
            count[n] = len(rows)
            members.append(spread(rows, _MEMBERS_TIMED).astype(np.int32))
            medians.append(known_median(features[spread(rows, _MEMBERS_READ)].values, 0))
        typical = Features(np.array(medians))
        apart = ruler.weighed(qrs_mv, np.ones_like(typical.trust)).distances(qrs_mv)
        np.fill_diagonal(apart, 0)
        blunt_s = bluntness_s(qrs_mv, ruler.lead_weights)
        return cls(ruler, group, misfit, members, qrs_mv, typical, count, apart, blunt_s)

    @cached_property
    def trace_mv(self) -> Floats:
        return self.typical.trace_mv

    @cached_property
    def is_kin(self) -> Bools:
        return self.apart < KIN

    @cached_property
    def kin_count(self) -> Ints:
        return self.is_kin @ self.count

    def of_beats(self, chosen: Bools, rows: slice = slice(None)) -> Bools:
        """Which beats are in the chosen groups."""
        return np.concatenate([chosen, [False]])[self.group[rows]]

    def scatter(self, rows: slice = slice(None)) -> Floats:
        """How far the beats around each are from their own groups, which is what noise does."""
        return smoothed(self.misfit[rows], _SCATTER_BEATS)

    def medians(self, values: Floats) -> Floats:
        """Of a value that each beat has."""
        ordered = (np.sort(values[rows]) for rows in self.members)
        return np.array([(own[(len(own) - 1) // 2] + own[len(own) // 2]) / 2 for own in ordered])

    def conducted(self, timing: Floats, interval_s: Floats, paced: Bools) -> Bools:
        """The usual shape, and what posture, rate or a bundle branch block make of it.

        A group that keeps time joins on two of three grounds: it is as sharp as a member, it has a
        member's P wave, it lasts. Sharpness suffices for close kin, and for beats that end pauses.
        `timing` is each group's interval over that of the beats around it.
        """
        usual, lasting = self._usual(timing, paced), self._lasting()[:, None]
        blunter = self.bluntness_s[:, None] / self.bluntness_s
        # Row joins column. Only a lasting shape may be measured against any but the usual one, or
        # a chain of fusion beats would lead to the ventricular ones.
        as_sharp = np.where(lasting, blunter, blunter[:, [usual]]) < BLUNTER
        p_mv = np.array([p_wave_mv(self.trace_mv, lead_s) for lead_s in _P_LEADS_S])
        same_p = p_likeness(p_mv[:, :, None], p_mv[0], self.ruler.lead_weights).max(axis=0) > SAME_P
        takes_over = lasting & (interval_s[:, None] > _NO_FASTER * interval_s)
        after_pauses = (timing[:, None] > _LATE) & (blunter[:, [usual]] < _AS_SHARP)
        joins = as_sharp & (same_p | self.is_kin | takes_over)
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
        follows = (before >= 0) & (after >= 0) & self.is_kin[before, after]
        following = np.bincount(after[follows], minlength=len(self.count))
        return (following >= _LASTING_SHARE * self.count) & (self.kin_count >= _LASTING_BEATS)
