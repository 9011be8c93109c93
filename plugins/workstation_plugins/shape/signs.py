"""What is read from a fitted ST segment, to be matched against the reference shapes."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_plugins.shape.segments import PHASE, STEPS, Segments

SYMBOLS = "-0+"
"""Of the signs -1, 0 and 1."""
_S_WAVE_UV = 40.0
_T_WAVE_UV = 25.0
_SLOPE_REACH = STEPS // 8
_NEAR_MIDDLE = slice(STEPS // 4, 3 * STEPS // 4 + 1)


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
    row = np.arange(len(fitted_uv))
    slope_mv_s = fitted_uv @ _slopes().T / (1000 * segments.span_s[:, None])
    slope_sign = _sign(slope_mv_s, flat_mv_s)

    # A trough has a fall before it and a rise after it, so that a ripple on a flat ST is none.
    lowest = _NEAR_MIDDLE.start + fitted_uv[:, _NEAR_MIDDLE].argmin(axis=1)
    is_trough = (_NEAR_MIDDLE.start < lowest) & (lowest < _NEAR_MIDDLE.stop - 1)
    is_trough &= slope_sign[row, lowest // 2] < 0
    is_trough &= slope_sign[row, (lowest + STEPS) // 2] > 0
    third = np.where(is_trough, lowest, STEPS // 2)

    has_s_wave = segments.tail_uv.min(axis=1) < fitted_uv[:, 0] - _S_WAVE_UV
    # A T wave starts from the ST segment and ends on the isoelectric line.
    t_height_uv = fitted_uv[:, -1] - fitted_uv[row, third] / 2
    signs = (
        np.where(has_s_wave, 1, -1),
        slope_sign[row, third // 2],
        np.where(is_trough, 0, slope_sign[row, third]),
        np.where(segments.has_t_wave, _sign(t_height_uv, _T_WAVE_UV), slope_sign[:, -1]),
    )
    return Reading(
        points=np.column_stack(np.broadcast_arrays(0, third // 2, third, STEPS)),
        signs=np.column_stack(signs),
        is_raised=segments.is_raised,
        sags=segments.sags,
    )


def _sign(values: Floats, zero_within: float) -> Ints:
    return (values > zero_within).astype(np.int8) - (values < -zero_within)


@cache
def _slopes() -> Floats:
    """For each point, the weights that give the slope, per phase, of the curve around it."""
    near = np.abs(np.subtract.outer(range(len(PHASE)), range(len(PHASE)))) <= _SLOPE_REACH
    centred = near * (PHASE - (near @ PHASE / near.sum(axis=1))[:, None])
    return (centred / (centred**2).sum(axis=1, keepdims=True)).astype(np.float32)
