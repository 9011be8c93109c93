"""Where the QRS of a median beat begins and ends.

Each mark is a weighted mean of times, never the first sample to cross a threshold. A
small change in the beat then moves it a little, and cannot make it jump.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats
from workstation_native import Kernels
from workstation_plugins.waves.windows import NEAR_QRS_S, STEP_S, smoothed, within

_C = Kernels(__file__)
_CORE = within(0.082)
"""Where the steepest part of a QRS lies."""
_TIME_S = NEAR_QRS_S.astype(np.float32)
_SMOOTHING_S = 0.008
_TURN_S = 0.008
"""Curvature counts as the slope that it builds in this time, so a wave's tip is not quiet."""
_QUIET_S = 0.028
_QUIET_REACH_S = 0.2
_ROUGH_SHARE = 0.13
_FLAT_MV_PER_S = 0.1
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class Activity:
    """How fast the leads of each median beat move together."""

    mv_per_s: Floats
    """(medians, NEAR_QRS_S)."""
    peak: Floats
    centre_s: Floats
    lead_weights: Floats
    """(medians, leads), summing to one."""

    @classmethod
    def of(cls, mv: Floats) -> Self:
        mv = smoothed(mv[..., : len(NEAR_QRS_S)], _SMOOTHING_S)
        _C.power(mv, STEP_S, _TURN_S, power := np.empty_like(mv))
        weights = _lead_weights(power)
        power = np.einsum("ml,mlt->mt", weights, power)
        core = power[:, _CORE] + _TINY
        centre_s = core @ _TIME_S[_CORE] / core.sum(axis=1)
        return cls(np.sqrt(power), np.sqrt(core.max(axis=1)), centre_s, weights)


@dataclass(frozen=True, eq=False)
class Bound:
    """One end of the QRS of each median beat; NaN where no QRS stands out."""

    time_s: Floats
    threshold: Floats
    """The activity that counts as half quiet."""


@dataclass(frozen=True, kw_only=True)
class Side:
    """How to walk out of the QRS."""

    direction: int
    longest_pause_s: float
    """What stirs after so much quiet is a P or T wave."""
    segment_s: float
    """How far beyond the QRS the PR or the ST segment is looked for."""
    softness_s: float
    lag_s: float
    """How long after the true bound the smoothed activity crosses its threshold."""


ONSET = Side(direction=-1, longest_pause_s=0.05, segment_s=0.08, softness_s=0.005, lag_s=0.004)
J = Side(direction=1, longest_pause_s=0.04, segment_s=0.1, softness_s=0.012, lag_s=0.01)
"""Softer than the onset, since a QRS often fades into the ST segment."""


def bound(activity: Activity, side: Side, share: float) -> Bound:
    """The threshold is a share of the peak, on top of the floor of the segment beside the QRS.

    That floor holds the noise and the segment's own slope, so neither draws the bound out. A rough
    bound says where the segment is: the top of a P or T wave can be flatter than it.
    """
    centre_s = activity.centre_s
    floor = _floor(activity.mv_per_s, centre_s, centre_s + side.direction * _QUIET_REACH_S)
    stands_out = activity.peak > 2 * floor + _FLAT_MV_PER_S
    rough_s = _walk_s(activity, side, _ROUGH_SHARE * activity.peak + floor)
    floor = _floor(activity.mv_per_s, centre_s, rough_s + side.direction * side.segment_s)
    threshold = share * activity.peak + floor
    return Bound(np.where(stands_out, _walk_s(activity, side, threshold), np.nan), threshold)


def _lead_weights(power: Floats) -> Floats:
    """(medians, leads): a lead counts half when its noise is a tenth as steep as a QRS.

    That is the QRS of the clear leads, since a ruined one has none but its noise.
    """
    peak = power[..., _CORE].max(axis=-1) + _TINY
    reach_s = np.full(peak.shape, _QUIET_REACH_S, np.float32)
    noise = 100 * _floor(power, -reach_s, reach_s) + _FLAT_MV_PER_S**2
    clarity = (peak / (peak + noise)).astype(np.float64) ** 4
    clear_peak = np.exp(np.vecdot(np.log(peak), clarity) / clarity.sum(axis=1))[:, None]
    weight = 1 / (1 + (noise / np.minimum(peak, clear_peak)) ** 2)
    return (weight / weight.sum(axis=1, keepdims=True)).astype(np.float32)


def _walk_s(activity: Activity, side: Side, threshold: Floats) -> Floats:
    """The time, walking out from the centre, by which active time most exceeds quiet time."""
    walk = threshold, side.direction, side.longest_pause_s, side.softness_s
    bound_s = np.empty(len(threshold), np.float32)
    _C.walk(activity.mv_per_s, _TIME_S, STEP_S, activity.centre_s, *walk, bound_s)
    return bound_s + (side.direction * STEP_S / 2 - side.lag_s)


def _floor(values: Floats, one_s: Floats, other_s: Floats) -> Floats:
    """The mean of the quietest stretch between two times."""
    rows, floor = values.reshape(-1, len(_TIME_S)), np.empty(one_s.shape, np.float32)
    _C.floors(rows, _TIME_S, one_s, other_s, round(_QUIET_S / STEP_S), floor)
    return floor


def soft_best(score: Floats, allowed: Floats | Bools, time_s: Floats) -> Floats:
    """For each row, the mean time, weighted by e to the score. NaN where none is allowed."""
    _C.soft_bests(score, allowed, time_s, best_s := np.empty(len(score), np.float32))
    return best_s
