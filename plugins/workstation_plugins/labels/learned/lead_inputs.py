"""What the network sees of a beat in one lead. Neither gain nor polarity shows in it."""

import math

import numpy as np

from workstation import Floats
from workstation_plugins.labels.features import QRS, QRS_TIMES_S, TIMES_S
from workstation_plugins.labels.forms import p_wave_mv
from workstation_plugins.labels.grouping import centred
from workstation_plugins.labels.learned.traces import Traces, mean_nearby
from workstation_plugins.labels.timing import shifted

_SMALL_QRS_MV = 0.02
# Matrices that take a part from a trace. The floors are energies, in shares of the usual QRS's.
_WHOLE = np.eye(len(TIMES_S), dtype=np.float32)
_QRS = centred(_WHOLE[:, QRS])
_SLOPE = np.diff(_WHOLE[:, QRS])
_P = p_wave_mv(_WHOLE)
_T = _WHOLE[:, QRS.stop - 2 :] - _WHOLE[:, QRS.start : QRS.start + 3].mean(axis=1, keepdims=True)
_QRS_FLOOR, _P_FLOOR, _T_FLOOR = 0.003, 0.0004, 0.02
_REACHES_S = (-0.07, -0.04, 0.04, 0.07)
_BEYOND = np.array([QRS_TIMES_S[1:] * np.sign(s) > abs(s) for s in _REACHES_S], np.float32).T


def lead_inputs(traces: Traces, group_mv: Floats, trust: Floats) -> dict[str, list[Floats]]:
    """(beats, leads, ...) arrays, by what they tell of. `group_mv` is each beat's own template."""
    usual_qrs = _part(traces.usual, _QRS)
    size_mv = np.sqrt(_energy(usual_qrs) + _SMALL_QRS_MV**2)
    upright = np.where(np.einsum("blt,blt->bl", usual_qrs, usual_qrs**2) < 0, -1, 1)
    scale = (upright / size_mv).astype(np.float32)[..., None]
    beat, usual, slow, template, group = (
        mv * scale for mv in (traces.beat, traces.usual, traces.slow, traces.template, group_mv)
    )

    def unrest(part: Floats, usual_part: Floats, floor: float) -> Floats:
        """How far the conducted beats nearby stray from their mean."""
        stray = _log_energy(part - usual_part, floor)
        return mean_nearby(stray, traces.anchor, math.log(10 * floor))

    qrs, qrs_usual, qrs_template, qrs_group = (
        _part(each, _QRS) for each in (beat, usual, template, group)
    )
    slope, slope_usual, slope_group = (_part(each, _SLOPE) for each in (beat, usual, group))
    p, p_usual, p_slow, p_group = (_part(each, _P) for each in (beat, usual, slow, group))
    t, t_usual, t_group = (_part(each, _T) for each in (beat, usual, group))
    return {
        "shape": [
            *_compared(qrs, qrs_usual, _QRS_FLOOR),
            *_compared(qrs_group, qrs_usual, _QRS_FLOOR),
            *_compared(slope, slope_usual, _QRS_FLOOR),
            *_compared(t, t_usual, _T_FLOOR),
            *_compared(t_group, t_usual, _T_FLOOR),
            *(
                _log_energy(qrs - other, _QRS_FLOOR)
                for other in (qrs_template, qrs_group, *(_beside(qrs, n) for n in (-1, 1)))
            ),
            *_width(qrs, slope),
            *_width(qrs_group, slope_group),
        ],
        "P wave": [
            *_compared(p, p_usual, _P_FLOOR),
            *_compared(p, p_slow, _P_FLOOR)[:2],
            *_compared(p_group, p_usual, _P_FLOOR),
            *_compared(p, _beside(p, -1), _P_FLOOR)[:2],
        ],
        "setting": [
            *_width(qrs_usual, slope_usual),
            _log_energy(p_usual, _P_FLOOR),
            *_compared(p_slow, p_usual, _P_FLOOR),
            unrest(qrs, qrs_usual, _QRS_FLOOR),
            unrest(p, p_usual, _P_FLOOR),
            unrest(t, t_usual, _T_FLOOR),
            _log_energy(np.diff(beat[..., : QRS.start], 2), _P_FLOOR),
            trust,
        ],
        "shape outline": [np.arcsinh(wave[..., ::2]) for wave in (qrs, t)],
        "setting outline": [np.arcsinh(wave[..., ::2]) for wave in (qrs_usual, t_usual)],
    }


def _part(trace: Floats, matrix: Floats) -> Floats:
    return (trace.reshape(-1, len(matrix)) @ matrix).reshape(*trace.shape[:-1], -1)


def _beside(values: Floats, beats: int) -> Floats:
    return values[shifted(np.arange(len(values)), beats)]


def _energy(wave: Floats) -> Floats:
    return np.einsum("blt,blt->bl", wave, wave) / wave.shape[2]


def _log_energy(wave: Floats, floor: float) -> Floats:
    return np.log(_energy(wave) + floor)


def _compared(wave: Floats, other: Floats, floor: float) -> list[Floats]:
    """Their correlation, the size of their difference, and the ratio of their sizes."""
    own, theirs = _energy(wave) + floor, _energy(other) + floor
    product = np.einsum("blt,blt->bl", wave, other) / wave.shape[2]
    apart = np.maximum(own + theirs - 2 * product, floor)
    return [product / np.sqrt(own * theirs), np.log(apart), np.log(own / theirs)]


def _width(qrs: Floats, slope: Floats) -> list[Floats]:
    """Size over slope, and the share of the slope that lies far from the middle."""
    steep = np.abs(slope)
    outlying = _part(steep, _BEYOND) / (_part(steep, np.ones_like(_BEYOND)) + _QRS_FLOOR)
    return [_log_energy(qrs, _QRS_FLOOR) - _log_energy(slope, _QRS_FLOOR), outlying]
