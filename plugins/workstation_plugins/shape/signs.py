"""What is read from a fitted ST segment, to be matched against the reference shapes."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.shape.segments import PHASE, STEPS, Segments

SYMBOLS = "-0+"
"""Of the signs -1, 0 and 1."""

_C = Kernels(__file__)
_S_WAVE_UV = 40.0
_T_WAVE_UV = 25.0
_SLOPE_REACH = STEPS // 8


@dataclass(frozen=True, kw_only=True, eq=False)
class Reading:
    points: Ints
    """(rows, 4): where on the segment each sign is read."""
    signs: Ints
    """(rows, 4): -1, 0 or 1."""
    is_raised: Bools
    sags: Bools

    def symbols(self, row: int) -> list[str]:
        return [SYMBOLS[sign + 1] for sign in self.signs[row]]


def read(segments: Segments, fitted_uv: Floats, flat_mv_s: float) -> Reading:
    points, signs = np.empty((2, len(fitted_uv), 4), np.int64)
    given = fitted_uv, segments.tail_uv, segments.has_t_wave, _slopes()
    flat_uv = 1000 * flat_mv_s * segments.span_s
    _C.read_signs(*given, flat_uv, _S_WAVE_UV, _T_WAVE_UV, points, signs)
    return Reading(points=points, signs=signs, is_raised=segments.is_raised, sags=segments.sags)


@cache
def _slopes() -> Floats:
    """For each point, the weights that give the slope, per phase, of the curve around it."""
    near = np.abs(np.subtract.outer(range(len(PHASE)), range(len(PHASE)))) <= _SLOPE_REACH
    centred = near * (PHASE - (near @ PHASE / near.sum(axis=1))[:, None])
    return (centred / (centred**2).sum(axis=1, keepdims=True)).astype(np.float32)
