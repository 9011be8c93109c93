"""How closely two sides agree."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import wording
from workstation.comparison.beat_table import BeatTable
from workstation.comparison.counterparts import FindingIndex, counterparts, covers, of_rhythm
from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.scoring.tally import share

_LIMIT_SDS = 1.96
_MOST_POINTS = 5000
_LEAST_REACH_UV = 10.0


@dataclass(frozen=True, kw_only=True, eq=False)
class BlandAltman:
    """Of the ST levels that both sides have, in all leads: the second side's less the first's."""

    count: int
    bias_uv: float
    limits_uv: tuple[float, float]
    """The bias, less and plus 1.96 standard deviations."""
    mean_uv: Floats
    difference_uv: Floats
    """The points to draw: an even sample, when there are many."""

    @classmethod
    def of(cls, first_uv: Floats, second_uv: Floats) -> Self | None:
        known = np.isfinite(first_uv) & np.isfinite(second_uv)
        first_uv, second_uv = first_uv[known], second_uv[known]
        if len(difference_uv := second_uv.astype(np.float64) - first_uv) < 2:
            return None
        bias_uv, reach_uv = difference_uv.mean(), _LIMIT_SDS * difference_uv.std(ddof=1)
        drawn = slice(None, None, -(-len(difference_uv) // _MOST_POINTS))
        return cls(
            count=len(difference_uv),
            bias_uv=float(bias_uv),
            limits_uv=(float(bias_uv - reach_uv), float(bias_uv + reach_uv)),
            mean_uv=(first_uv[drawn] + second_uv[drawn]) / 2,
            difference_uv=difference_uv[drawn].copy(),
        )

    @property
    def caption(self) -> str:
        bias, low, high = (
            wording.number(uv, signed=True) for uv in (self.bias_uv, *self.limits_uv)
        )
        return f"Bias {bias}; 95% limits {low} to {high} µV"

    @property
    def ranges_uv(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Across and up, for a plot that a stray point does not flatten."""
        low, high = np.quantile(self.mean_uv, (0.001, 0.999)).tolist()
        room = max((high - low) / 20, _LEAST_REACH_UV)
        usual = float(np.quantile(np.abs(self.difference_uv), 0.995))
        reach = max(1.1 * usual, *(1.5 * abs(limit) for limit in self.limits_uv), _LEAST_REACH_UV)
        return (low - room, high + room), (-reach, reach)


@dataclass(frozen=True, kw_only=True)
class Agreement:
    """Shares from 0 to 1; None where there is nothing to agree on."""

    beats: float | None
    """Of the beats that either side has, those that both have."""
    labels: float | None
    shapes: float | None
    """Of the beats, lead by lead, whose ST shape both sides name."""
    episodes: float | None
    """Of both sides' episodes, those that the other side has too."""
    findings: float | None
    """The same of their counted rhythm findings."""
    st: BlandAltman | None


def agreement(table: BeatTable, analyses: Sequence[Analysis], first: int, second: int) -> Agreement:
    has = table.beat[[first, second]] >= 0
    both = has.all(axis=0)
    one, other = analyses[first], analyses[second]
    named = same = 0
    for ours, theirs in zip(one.shapes.name, other.shapes.name, strict=True):
        ours, theirs = ours[table.beat[first, both]], theirs[table.beat[second, both]]
        is_named = (ours != "") & (theirs != "")
        named, same = named + is_named.sum(), same + (is_named & (ours == theirs)).sum()
    shared = [
        bool(counterparts(episode, theirs.episodes))
        for ours, theirs in ((one, other), (other, one))
        for episode in ours.episodes
    ]
    counted = [FindingIndex(f for f in of_rhythm(side) if f.counts) for side in (one, other)]
    covered = [
        covers(theirs.overlapping(found), found)
        for ours, theirs in (counted, counted[::-1])
        for found in ours.findings
    ]
    return Agreement(
        beats=share(both.sum(), has.any(axis=0).sum()),
        labels=share((both & (table.label[first] == table.label[second])).sum(), both.sum()),
        shapes=share(same, named),
        episodes=share(sum(shared), len(shared)),
        findings=share(sum(covered), len(covered)),
        st=BlandAltman.of(table.level_uv[first], table.level_uv[second]),
    )
