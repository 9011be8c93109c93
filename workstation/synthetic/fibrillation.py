"""The waves of fibrillation and flutter, which belong to no beat."""

from collections.abc import Sequence

import numpy as np

from workstation.model.arrays import Floats
from workstation.synthetic.scenario import (
    Arrhythmia,
    AtrialFibrillation,
    VentricularFlutter,
    smooth_step,
)

_ATRIAL_VECTOR = np.array([0.1, -0.8, 0.6])
_VENTRICULAR_VECTOR = np.array([0.65, 0.75, 0.4])
_SAWTOOTH = 0.3
"""The share of the second harmonic."""
_SWING_S = 0.4
_FADE_S = 0.15


def add_fibrillation(
    mv: Floats,
    time_s: Floats,
    lead_vectors: Floats,
    arrhythmias: Sequence[Arrhythmia],
    random: np.random.Generator,
) -> None:
    for span in arrhythmias:
        if isinstance(span, AtrialFibrillation):
            vector, rate_hz = _ATRIAL_VECTOR * span.wave_uv / 1000, span.wave_hz
        elif isinstance(span, VentricularFlutter):
            vector, rate_hz = _VENTRICULAR_VECTOR * span.peak_mv, span.rate_bpm / 60
        else:
            continue
        inside = slice(*np.searchsorted(time_s, [span.start_s, span.end_s]))
        at_s = time_s[inside]
        knots_s = np.arange(span.start_s, span.end_s + _SWING_S, _SWING_S)
        rate, size = span.irregularity * random.standard_normal((2, len(knots_s)))
        cycles = np.interp(at_s, knots_s, np.cumsum(rate_hz * (1 + rate) * _SWING_S))
        wave = np.sin(2 * np.pi * cycles) + _SAWTOOTH * np.sin(4 * np.pi * cycles)
        wave *= np.interp(at_s, knots_s, np.exp(2 * size))
        wave *= smooth_step(np.minimum(at_s - span.start_s, span.end_s - at_s) / _FADE_S)
        mv[:, inside] += np.outer(lead_vectors @ vector, wave)
