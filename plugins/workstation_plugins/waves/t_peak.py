"""The T peak in each lead of a beat."""

import numpy as np

from workstation import Floats
from workstation_native import Kernels
from workstation_plugins.waves.windows import OFFSET_S, place_of, smoothed

_C = Kernels(__file__)
_SMOOTHING_S = 0.012
_SHORTEST_ST_S = 0.04
_SMALLEST_MV = 0.025


def t_peak_s(mv: Floats, j_s: Floats, latest_s: Floats) -> Floats:
    """For each row of `mv`: the turning point farthest from the line from the ST level to the end.

    Measured from that line, a depressed ST segment is not taken for an inverted T wave.
    """
    rows, earliest_s = mv.shape[:-1], j_s + _SHORTEST_ST_S
    first, last, peak = np.empty((3, *rows), np.int64)
    first[:], last[:] = place_of(earliest_s), place_of(latest_s)
    smooth = smoothed(mv, _SMOOTHING_S).reshape(-1, len(OFFSET_S))
    _C.peaks(smooth, first, last, peak, height_mv := np.empty(rows, np.float32))
    return np.where((height_mv > _SMALLEST_MV) & (latest_s > earliest_s), OFFSET_S[peak], np.nan)
