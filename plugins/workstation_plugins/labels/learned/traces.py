"""Each beat beside what the patient's own beats look like at that time, lead by lead."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from workstation import Floats, Ints
from workstation_native import Kernels
from workstation_plugins import cubic
from workstation_plugins.labels.features import QRS, TIMES_S
from workstation_plugins.labels.ruler import centred
from workstation_plugins.labels.survey import Survey

_C = Kernels(__file__)

REACH_BEATS = 24
"""How far to either side the usual beat is gathered."""
_SLIPS_S = np.arange(-12, 13) * 0.0025
_SLIP_COST = 0.05 * (_SLIPS_S / _SLIPS_S[-1]).astype(np.float32) ** 2
_PADDED_SLIPS, _PADDED_TIMES = 32, 48
"""As the kernel takes them."""
_EARLY, _ON_TIME = 0.8, 0.95
_TYPICAL_MISFIT = 0.15
_TEMPLATE_WEIGHT = 0.3
_SLOW_POWER = 8


@dataclass(frozen=True, eq=False)
class GroupTraces:
    trace_mv: Floats
    """(groups, leads, TIMES_S)"""
    slipped_qrs: Floats
    """(groups, leads, QRS_TIMES_S, slips)"""

    @classmethod
    def of(cls, trace_mv: Floats) -> Self:
        slipped = trace_mv.reshape(-1, len(TIMES_S)) @ _qrs_sooner()
        return cls(trace_mv, slipped.reshape(*trace_mv.shape[:2], -1, _PADDED_SLIPS))

    @classmethod
    def lined_up(cls, survey: Survey) -> Self:
        """With the largest of the patient's own groups."""
        trace_mv, weights = survey.forms.trace_mv, survey.forms.ruler.lead_weights
        largest = cls.of(trace_mv[survey.largest_own, None])
        weights = weights[None].repeat(len(trace_mv), axis=0)
        return cls.of(largest.in_line(trace_mv, weights, np.zeros(len(trace_mv), int)))

    def in_line(self, trace_mv: Floats, weights: Floats, nearest: Ints) -> Floats:
        """Each trace, shifted to where its QRS best fits that of its nearest group."""
        rows, moved = trace_mv.reshape(-1, len(TIMES_S)), np.empty(trace_mv.shape, np.float32)
        _C.in_line(rows, weights, nearest, self.slipped_qrs, QRS.start, _SLIP_COST, _later(), moved)
        return moved


@dataclass(frozen=True, eq=False)
class Traces:
    """(beats, leads, TIMES_S) in mV, brought in line with one another."""

    beat: Floats
    usual: Floats
    """The mean of the conducted beats nearby that came on time."""
    slow: Floats
    """The same for those that came latest. Where most are early, these are the sinus beats."""
    trust: Floats
    """(beats, leads)"""
    anchor: Floats
    """(beats, leads): how much each counts towards `usual`."""

    @classmethod
    def of(cls, survey: Survey, groups: GroupTraces, rows: slice) -> Self:
        features, signs = survey.features[rows], survey.signs
        nearest, timing, trust = signs.nearest[rows], signs.timing[rows, None], features.trust
        beat = groups.in_line(features.trace_mv, trust * survey.forms.ruler.lead_weights, nearest)
        typical = trust / (1 + (signs.unlike[rows, None] / _TYPICAL_MISFIT) ** 2)
        anchor = typical * ((timing - _EARLY) / (_ON_TIME - _EARLY)).clip(0.02, 1)
        late = typical * timing.clip(0.5, 1.6) ** _SLOW_POWER
        usual, slow = (mean_nearby(beat, each, groups.trace_mv, nearest) for each in (anchor, late))
        return cls(beat, usual, slow, trust.copy(), anchor)


def mean_nearby(values: Floats, weights: Floats, templates: Floats, nearest: Ints) -> Floats:
    """The weighted mean over the other beats within reach, drawn a little towards a template."""
    means = np.empty(values.shape, np.float32)
    _C.mean_nearby(values, weights, REACH_BEATS, nearest, templates, _TEMPLATE_WEIGHT, means)
    return means


@cache
def _later() -> Floats:
    """(slips, times, padded times): a product with one reads a trace that much later."""
    later_s = np.clip(TIMES_S + _SLIPS_S[:, None], TIMES_S[0], TIMES_S[-1])
    matrices = np.stack([cubic.resampling(TIMES_S, each) for each in later_s])
    return np.pad(matrices, ((0, 0), (0, 0), (0, _PADDED_TIMES - len(TIMES_S))))


@cache
def _qrs_sooner() -> Floats:
    """(times, QRS times * padded slips): a product with it gives the centred QRS at each slip."""
    matrices = centred(_later()[::-1, :, QRS]).transpose(1, 2, 0)
    padded = np.pad(matrices, ((0, 0), (0, 0), (0, _PADDED_SLIPS - len(_SLIPS_S))))
    return padded.reshape(len(TIMES_S), -1)
