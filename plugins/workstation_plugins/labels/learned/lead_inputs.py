"""What the network sees of a beat in one lead. Neither gain nor polarity shows in it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation import Floats
from workstation_plugins.labels.features import QRS, QRS_TIMES_S, TIMES_S
from workstation_plugins.labels.forms import p_wave_mv
from workstation_plugins.labels.grouping import centred
from workstation_plugins.labels.learned.traces import Traces, mean_nearby
from workstation_plugins.labels.timing import shifted
from workstation_plugins.shortcuts import arcsinh

_SMALL_QRS_MV = 0.02
# Matrices that take a part from a trace. The floors are energies, in shares of the usual QRS's.
_WHOLE = np.eye(len(TIMES_S), dtype=np.float32)
_QRS = centred(_WHOLE[:, QRS])
_ROUGHNESS = np.diff(_WHOLE[:, : QRS.start], 2)
_P = p_wave_mv(_WHOLE)
_T = _WHOLE[:, QRS.stop - 2 :] - _WHOLE[:, QRS.start : QRS.start + 3].mean(axis=1, keepdims=True)
_QRS_FLOOR, _P_FLOOR, _T_FLOOR = 0.003, 0.0004, 0.02
_REACHES_S = (-0.07, -0.04, 0.04, 0.07)
_BEYOND = np.array([QRS_TIMES_S[1:] * np.sign(s) > abs(s) for s in _REACHES_S], np.float32)


@dataclass(frozen=True, eq=False)
class _Wave:
    values: Floats
    """(leads, times, beats). With the beats last, every step runs over all of them at once."""

    @cached_property
    def energy(self) -> Floats:
        return self.dot(self)

    def dot(self, other: "_Wave") -> Floats:
        return np.einsum("ltb,ltb->lb", self.values, other.values) / self.values.shape[1]

    def log_energy(self, floor: float) -> Floats:
        return np.log(self.energy + floor)

    def log_distance(self, other: "_Wave", floor: float) -> Floats:
        return _Wave(self.values - other.values).log_energy(floor)

    def compared(self, other: "_Wave", floor: float) -> list[Floats]:
        """Their correlation, the size of their difference, and the ratio of their sizes."""
        own, theirs, product = self.energy + floor, other.energy + floor, self.dot(other)
        apart = np.maximum(own + theirs - 2 * product, floor)
        return [product / np.sqrt(own * theirs), np.log(apart), np.log(own / theirs)]

    def beside(self, beats: int) -> "_Wave":
        """That of a later beat, or an earlier one."""
        return _Wave(self.values.take(shifted(np.arange(self.values.shape[2]), beats), axis=2))

    def outline(self) -> Floats:
        return arcsinh(self.values[:, ::2])


def lead_inputs(traces: Traces, group_mv: Floats, trust: Floats) -> dict[str, list[Floats]]:
    """(leads, ..., beats) arrays, by what they tell of. `group_mv` is each beat's own template."""
    unscaled = _Wave(_QRS.T @ traces.usual.transpose(1, 2, 0))
    upright = np.where(unscaled.dot(_Wave(unscaled.values**2)) < 0, -1, 1)
    scale = (upright / np.sqrt(unscaled.energy + _SMALL_QRS_MV**2)).astype(np.float32)[:, None]

    def part(matrix: Floats, trace_mv: Floats) -> _Wave:
        values = matrix.T @ trace_mv.transpose(1, 2, 0)
        values *= scale
        return _Wave(values)

    def unrest(wave: _Wave, usual: _Wave, floor: float) -> Floats:
        """How far the conducted beats nearby stray from their mean."""
        return mean_nearby(wave.log_distance(usual, floor).T, traces.anchor, math.log(10 * floor)).T

    three = traces.beat, traces.usual, group_mv
    qrs, qrs_usual, qrs_group = (part(_QRS, each) for each in three)
    slope, slope_usual, slope_group = (
        _Wave(np.diff(each.values, axis=1)) for each in (qrs, qrs_usual, qrs_group)
    )
    p, p_usual, p_group, p_slow = (part(_P, each) for each in (*three, traces.slow))
    t, t_usual, t_group = (part(_T, each) for each in three)
    others = part(_QRS, traces.template), qrs_group, qrs.beside(-1), qrs.beside(1)
    return {
        "shape": [
            *qrs.compared(qrs_usual, _QRS_FLOOR),
            *qrs_group.compared(qrs_usual, _QRS_FLOOR),
            *slope.compared(slope_usual, _QRS_FLOOR),
            *t.compared(t_usual, _T_FLOOR),
            *t_group.compared(t_usual, _T_FLOOR),
            *(qrs.log_distance(other, _QRS_FLOOR) for other in others),
            *_width(qrs, slope),
            *_width(qrs_group, slope_group),
        ],
        "P wave": [
            *p.compared(p_usual, _P_FLOOR),
            *p.compared(p_slow, _P_FLOOR)[:2],
            *p_group.compared(p_usual, _P_FLOOR),
            *p.compared(p.beside(-1), _P_FLOOR)[:2],
        ],
        "setting": [
            *_width(qrs_usual, slope_usual),
            p_usual.log_energy(_P_FLOOR),
            *p_slow.compared(p_usual, _P_FLOOR),
            unrest(qrs, qrs_usual, _QRS_FLOOR),
            unrest(p, p_usual, _P_FLOOR),
            unrest(t, t_usual, _T_FLOOR),
            part(_ROUGHNESS, traces.beat).log_energy(_P_FLOOR),
            trust.T,
        ],
        "shape outline": [qrs.outline(), t.outline()],
        "setting outline": [qrs_usual.outline(), t_usual.outline()],
    }


def _width(qrs: _Wave, slope: _Wave) -> list[Floats]:
    """Size over slope, and the share of the slope that lies far from the middle."""
    steep = np.abs(slope.values)
    outlying = _BEYOND @ steep / (steep.sum(axis=1, keepdims=True) + _QRS_FLOOR)
    return [qrs.log_energy(_QRS_FLOOR) - slope.log_energy(_QRS_FLOOR), outlying]
