"""Each beat beside what the patient's own beats look like at that time, lead by lead."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np

from workstation import Floats, Ints
from workstation_plugins import cubic
from workstation_plugins.labels.features import QRS, TIMES_S
from workstation_plugins.labels.grouping import centred
from workstation_plugins.labels.survey import Survey

REACH_BEATS = 24
"""How far to either side the usual beat is gathered."""
_SLIPS_S = np.arange(-12, 13) * 0.0025
_SLIP_COST = 0.05 * (_SLIPS_S / _SLIPS_S[-1]).astype(np.float32) ** 2
_EARLY, _ON_TIME = 0.8, 0.95
_TYPICAL_MISFIT = 0.15
_TEMPLATE_WEIGHT = 0.3
_SLOW_POWER = 8
_APART = np.abs(np.arange(REACH_BEATS, 3 * REACH_BEATS)[:, None] - np.arange(4 * REACH_BEATS))
_BANDED = np.maximum(1 - _APART / REACH_BEATS, 0, dtype=np.float32) * (_APART > 0)


@dataclass(frozen=True, eq=False)
class Traces:
    """(beats, leads, TIMES_S) in mV, brought in line with one another."""

    beat: Floats
    template: Floats
    """The conducted or paced shape that the beat is most like."""
    usual: Floats
    """The mean of the conducted beats nearby that came on time."""
    slow: Floats
    """The same for those that came latest. Where most are early, these are the sinus beats."""
    anchor: Floats
    """(beats, leads): how much each counts towards `usual`."""

    @classmethod
    def of(cls, survey: Survey, templates_mv: Floats, rows: slice) -> Self:
        features, signs = survey.features[rows], survey.signs
        nearest, timing = signs.nearest[rows], signs.timing[rows, None].astype(np.float32)
        weights = features.trust * survey.forms.ruler.lead_weights
        beat = in_line(features.trace_mv, weights, templates_mv, nearest)
        template = templates_mv[nearest]
        typical = features.trust / (1 + (signs.unlike[rows, None] / _TYPICAL_MISFIT) ** 2)
        anchor = typical * np.clip((timing - _EARLY) / (_ON_TIME - _EARLY), 0.02, 1)
        late = typical * np.clip(timing, 0.5, 1.6) ** _SLOW_POWER
        usual, slow = (mean_nearby(beat, weight[..., None], template) for weight in (anchor, late))
        return cls(beat, template, usual, slow, anchor)


def lined_up_templates(survey: Survey) -> Floats:
    """Every group's trace, in line with the largest of the patient's own."""
    forms = survey.forms
    largest = np.full(len(forms.count), np.argmax(forms.count * survey.own))
    weights = np.tile(forms.ruler.lead_weights, (len(largest), 1))
    return in_line(forms.trace_mv, weights, forms.trace_mv, largest)


def in_line(trace_mv: Floats, weights: Floats, templates_mv: Floats, nearest: Ints) -> Floats:
    """Each trace, shifted to where its QRS best fits that of its nearest template."""
    weighed = (centred(trace_mv[..., QRS]) * weights[..., None]).reshape(len(trace_mv), -1)
    slip = np.empty(len(trace_mv), int)
    for template in np.unique(nearest):
        rows = np.flatnonzero(nearest == template)
        fit = (templates_mv[template] @ _qrs_sooner()).reshape(len(_SLIPS_S), -1) @ weighed[rows].T
        slip[rows] = (fit - _SLIP_COST[:, None] * np.abs(fit).max(axis=0)).argmax(axis=0)
    moved = np.empty_like(trace_mv)
    for step in np.unique(slip):
        rows = np.flatnonzero(slip == step)
        flat = trace_mv[rows].reshape(-1, len(TIMES_S))
        moved[rows] = (flat @ _slipped()[step]).reshape(len(rows), *trace_mv.shape[1:])
    return moved


def mean_nearby(values: Floats, weights: Floats, otherwise: Floats | float) -> Floats:
    """The weighted mean over the other beats within reach, drawn a little towards `otherwise`."""
    weights = weights.astype(np.float32)
    total = _sum_nearby(values * weights)
    total += np.float32(_TEMPLATE_WEIGHT) * otherwise
    total /= _sum_nearby(weights) + _TEMPLATE_WEIGHT
    return total


def _sum_nearby(values: Floats) -> Floats:
    """Nearer beats count for more. As a product with a banded matrix, which is the fastest way."""
    block, count = len(_BANDED), len(values)
    padded = np.zeros((count + 2 * block - count % block, values[0].size), np.float32)
    padded[REACH_BEATS : REACH_BEATS + count] = values.reshape(count, -1)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * block, axis=0)[::block]
    return (_BANDED @ windows.swapaxes(1, 2)).reshape(-1, *values.shape[1:])[:count]


@cache
def _slipped() -> Floats:
    """(slips, times, times): a product with one reads a trace that much later."""
    later_s = np.clip(TIMES_S + _SLIPS_S[:, None], TIMES_S[0], TIMES_S[-1])
    return np.stack([cubic.resampling(TIMES_S, each) for each in later_s])


@cache
def _qrs_sooner() -> Floats:
    return _slipped()[::-1, :, QRS].copy()
