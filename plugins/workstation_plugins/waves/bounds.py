"""Where the QRS of a median beat begins and ends.

Each mark is a weighted mean of times, never the first sample to cross a threshold. A
small change in the beat then moves it a little, and cannot make it jump.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from workstation import Bools, Floats
from workstation_native import Kernels
from workstation_plugins.waves.windows import NEAR_QRS_S, STEP_S, smoothed, within

_C = Kernels(__file__)
_CORE = within(0.08 + STEP_S / 2)
"""Where the steepest part of a QRS lies."""
_TIME_S = NEAR_QRS_S.astype(np.float32)
_SMOOTHING_S = 0.008
_TURN_S = 0.008
"""Curvature counts as the slope that it builds in this time, so a wave's tip is not quiet."""
_QUIET_S = 0.028
_QUIET_REACH_S = 0.2
_QUIET_SEARCH = _TIME_S, STEP_S, round(_QUIET_S / STEP_S), _QUIET_REACH_S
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
        power, floor = np.empty_like(mv), np.empty(mv.shape[:2], np.float32)
        _C.power(mv, *_QUIET_SEARCH, _TURN_S, power, floor)
        weights = _lead_weights(power[..., _CORE].max(axis=-1) + _TINY, floor)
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


class Side(NamedTuple):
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
    floor, threshold, time_s = found = np.empty((3, len(activity.peak)), np.float32)
    given = activity.mv_per_s, *_QUIET_SEARCH, activity.centre_s, activity.peak
    _C.bounds(*given, _ROUGH_SHARE, share, *side, *found)
    stands_out = activity.peak > 2 * floor + _FLAT_MV_PER_S
    return Bound(np.where(stands_out, time_s, np.nan), threshold)


def _lead_weights(peak: Floats, floor: Floats) -> Floats:
    """(medians, leads): a lead counts half when its noise is a tenth as steep as a QRS.

    That is the QRS of the clear leads, since a ruined one has none but its noise.
    """
    noise = 100 * floor + _FLAT_MV_PER_S**2
    clarity = (peak / (peak + noise)).astype(np.float64) ** 4
    clear_peak = np.exp(np.vecdot(np.log(peak), clarity) / clarity.sum(axis=1))[:, None]
    weight = 1 / (1 + (noise / np.minimum(peak, clear_peak)) ** 2)
    return (weight / weight.sum(axis=1, keepdims=True)).astype(np.float32)


def soft_best(score: Floats, allowed: Floats | Bools, time_s: Floats) -> Floats:
    """For each row, the mean time, weighted by e to the score. NaN where none is allowed."""
    _C.soft_bests(score, allowed, time_s, best_s := np.empty(len(score), np.float32))
    return best_s
