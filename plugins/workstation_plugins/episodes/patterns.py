"""Conduction patterns, and the ST level that each brings with it.

A bundle branch block or pre-excitation comes and goes from one beat to the next, and takes the ST
segment along. So a pattern's own level is the jump of the ST level where that pattern takes over.
Ischaemia can reshape the QRS too, but over a minute or so, which leaves no such jump.
"""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Floats, Ints, Trend, known_median
from workstation_plugins.episodes.median_beats import SECONDARY_SHARE, SHIFTS_S
from workstation_plugins.episodes.protocols import BOUND_UV
from workstation_plugins.episodes.series import or_zero

_QRS_S = (-0.124, 0.044)
"""With the PR segment before it, where pre-excitation shows."""
_NO_SHIFT_S = np.zeros(1)
_SAME_CORRELATION = 0.96
_MOST_PATTERNS = 8
_FEWEST_STEPS = 3
_MOST_TRIED = 60
_STEPS_AT_ONCE = 4096
_FEWEST_SWITCHES = 3
_MOST_STEPS_APART = 3
_JUMP_OVER_SCATTER = 2.5
_KEPT_SHARE = 0.5
_SETTLED_SHARE = 1.5
"""After its jump the ST level may go on a little, as repolarisation adapts."""


@dataclass(frozen=True, eq=False)
class Patterns:
    offset_uv: Floats
    """(leads, patterns): each pattern's ST level less that of the commonest."""
    seen: Ints
    """(points, 3): the pattern at the start, middle and end of each trend point's window."""

    def bounds_uv(self, lead: int) -> tuple[Floats, Floats]:
        """The least and the greatest offset at each point. They differ where patterns mix."""
        offset_uv = self.offset_uv[lead, self.seen]
        return offset_uv.min(axis=1), offset_uv.max(axis=1)


@dataclass(frozen=True, eq=False)
class _Shapes:
    """The QRS at some steps of the beat stack. A lead that is unknown is zero throughout."""

    uv: Floats
    """(steps, samples of all leads)."""
    power: Floats
    """(steps, leads), as is the next."""
    is_known: Floats

    @classmethod
    def of(cls, qrs_uv: Floats) -> Self:
        uv, is_known = or_zero(qrs_uv), np.isfinite(qrs_uv[..., 0]).astype(np.float32)
        return cls(uv.reshape(len(uv), -1), np.einsum("slt,slt->sl", uv, uv), is_known)

    def of_steps(self, steps: Ints) -> Self:
        return type(self)(self.uv[steps], self.power[steps], self.is_known[steps])


def patterns_of(trend: Trend) -> Patterns:
    stack = trend.stack
    steps = np.flatnonzero(~np.isnan(stack.uv[:, 0]).all(axis=0))
    if len(steps) < 2 * _FEWEST_STEPS:
        return Patterns(np.zeros((len(stack.uv), 1)), np.zeros((len(trend.time_s), 3), np.int64))
    pattern = _grouped(trend, steps)
    times_s = trend.time_s[:, None] + np.array([-0.5, 0, 0.5]) * Trend.WINDOW_S
    nearest = np.rint(np.interp(times_s, stack.time_s[steps], np.arange(len(steps))))
    return Patterns(_offsets_uv(trend, steps, pattern), pattern[nearest.astype(np.int64)])


def _grouped(trend: Trend, steps: Ints) -> Ints:
    """The pattern of each step, numbered from the commonest."""
    shapes = _Shapes.of(_qrs_uv(trend, steps, _NO_SHIFT_S)[0])
    likeness: list[Floats] = []
    left = np.arange(len(steps))
    while len(left) >= _FEWEST_STEPS and len(likeness) < _MOST_PATTERNS:
        tried = left[:: len(left) // _MOST_TRIED + 1]
        shifted_uv = _qrs_uv(trend, steps[tried], SHIFTS_S)
        typical = _correlation(shapes.of_steps(tried), shifted_uv).sum(axis=1).argmax()
        likeness.append(_correlation(shapes, shifted_uv[:, [typical]])[0])
        left = left[likeness[-1][left] < _SAME_CORRELATION]
    return np.argmax(likeness, axis=0)


def _qrs_uv(trend: Trend, steps: Ints, shifts_s: Floats) -> Floats:
    """(shifts, steps, leads, samples), about their mean."""
    weights = _reading(tuple(trend.stack.OFFSET_S), tuple(shifts_s))
    # Part by part, or a week's stack would be copied whole.
    parts = np.array_split(steps, len(steps) // _STEPS_AT_ONCE + 1)
    uv = np.concatenate([weights @ trend.stack.uv.take(part, axis=-1) for part in parts], axis=-1)
    return uv.reshape(len(uv), len(shifts_s), -1, len(steps)).transpose(1, 3, 0, 2)


@cache
def _reading(offset_s: tuple[float, ...], shifts_s: tuple[float, ...]) -> Floats:
    """(shifts × samples, offsets): takes a beat to its shifted QRS, less the mean."""
    at_s = np.add.outer(shifts_s, offset_s[slice(*np.searchsorted(offset_s, _QRS_S))])
    weights = np.array([np.interp(at_s, offset_s, row) for row in np.eye(len(offset_s))])
    weights -= weights.mean(axis=-1, keepdims=True)
    return weights.reshape(len(weights), -1).T.astype(np.float32)


def _correlation(ours: _Shapes, shifted_uv: Floats) -> Floats:
    """(others, shapes): at the best shift, over the leads that both have."""
    theirs = _Shapes.of(shifted_uv.reshape(-1, *shifted_uv.shape[2:]))
    power = (theirs.is_known @ ours.power.T) * (theirs.power @ ours.is_known.T)
    correlation = theirs.uv @ ours.uv.T / np.sqrt(np.maximum(power, 1))
    return correlation.reshape(*shifted_uv.shape[:2], -1).max(axis=0)


def _offsets_uv(trend: Trend, steps: Ints, pattern: Ints) -> Floats:
    switches = _switches(steps, pattern)
    common, rare = pattern[switches].T
    # Half a step outwards, the trend's window holds the two steps of one pattern and no other.
    side_s = trend.stack.time_s[steps[switches]]
    side_s += np.sign(side_s - side_s[:, ::-1]) * trend.stack.STEP_S / 2
    jump_uv = np.diff(_st_uv(trend, side_s))[..., 0]
    st_uv = _st_uv(trend, trend.stack.time_s[steps])
    offset_uv = np.zeros((len(jump_uv), pattern.max() + 1))
    for each in np.flatnonzero(np.bincount(rare) >= _FEWEST_SWITCHES):
        own = rare == each
        found_uv = offset_uv[:, common[own]] + jump_uv[:, own]
        usual_uv = np.nan_to_num(known_median(found_uv))
        lead = np.abs(usual_uv).argmax()
        scatter_uv = known_median(np.abs(found_uv[lead] - usual_uv[lead]))
        is_clear = abs(usual_uv[lead]) >= max(BOUND_UV, _JUMP_OVER_SCATTER * scatter_uv)
        own_uv, commonest_uv = (known_median(st_uv[:, pattern == n]) for n in (each, 0))
        apart_uv = np.nan_to_num(own_uv - commonest_uv)
        # A jump in one stretch says nothing of a pattern that lies at the usual level elsewhere.
        is_kept = apart_uv[lead] * usual_uv[lead] >= _KEPT_SHARE * usual_uv[lead] ** 2
        if is_clear and is_kept and _is_secondary(trend, steps[switches[own]], jump_uv[:, own]):
            bounds_uv = np.sort([usual_uv, _SETTLED_SHARE * usual_uv], axis=0)
            offset_uv[:, each] = np.clip(apart_uv, *bounds_uv)
    return offset_uv


def _st_uv(trend: Trend, time_s: Floats) -> Floats:
    return np.array([np.interp(time_s, trend.time_s, uv) for uv in trend.st_uv])


def _switches(steps: Ints, pattern: Ints) -> Ints:
    """(switches, 2): the places in `steps` on both sides of each, the commoner pattern's first.

    A switch has two steps of one pattern, one that may be mixed, and two of another.
    """
    first, second, _, fourth, fifth = sliding_window_view(pattern, 5).T
    before = np.flatnonzero((first == second) & (second != fourth) & (fourth == fifth)) + 1
    before = before[np.diff(before, prepend=-1) > 1]  # without a mixed step, one is seen twice
    sides = before[steps[before + 2] - steps[before] <= _MOST_STEPS_APART, None] + np.array([0, 2])
    return np.take_along_axis(sides, pattern[sides].argsort(axis=1), 1)


def _is_secondary(trend: Trend, sides: Ints, jump_uv: Floats) -> bool:
    """Whether the QRS moves against the ST level, over all leads."""
    before_uv = _qrs_uv(trend, sides[:, 0], _NO_SHIFT_S)
    changes_uv = _qrs_uv(trend, sides[:, 1], SHIFTS_S) - before_uv
    best = np.nansum(changes_uv**2, axis=(2, 3)).argmin(axis=0)
    change_uv = np.nan_to_num(known_median(changes_uv[best, np.arange(len(best))], axis=0))
    usual_uv = np.nan_to_num(known_median(jump_uv))
    pr_uv, qrs_uv = np.array_split(change_uv, 2, axis=1)
    against = -(qrs_uv.mean(axis=1) - np.median(pr_uv, axis=1)) @ usual_uv
    return bool(against >= SECONDARY_SHARE * usual_uv @ usual_uv)
