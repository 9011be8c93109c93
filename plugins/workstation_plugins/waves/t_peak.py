"""The T peak in each lead of a beat."""

import numpy as np

from workstation import Floats
from workstation_plugins.waves.windows import OFFSET_S, smoothed

_SMOOTHING_S = 0.012
_SHORTEST_ST_S = 0.04
_SMALLEST_MV = 0.025


def t_peak_s(mv: Floats, j_s: Floats, latest_s: Floats) -> Floats:
    """(leads, beats): the turning point farthest from the line from the ST level to the end.

    Measured from that line, a depressed ST segment is not taken for an inverted T wave.
    """
    smooth = smoothed(mv, _SMOOTHING_S)
    first, last = (
        np.searchsorted(OFFSET_S[:-1], np.nan_to_num(np.atleast_2d(time_s)))[..., None]
        for time_s in (j_s + _SHORTEST_ST_S, latest_s)
    )
    along = ((np.arange(len(OFFSET_S)) - first) / np.maximum(last - first, 1)).astype(np.float32)
    start_mv, end_mv = (np.take_along_axis(smooth, at, axis=-1) for at in (first, last))
    height = (smooth - start_mv - (end_mv - start_mv) * along)[..., 1:-1]
    turn = -np.diff(np.sign(np.diff(smooth))) / 2
    size = height * turn * ((along > 0) & (along < 1))[..., 1:-1]
    found = (size.max(axis=-1) > _SMALLEST_MV) & (latest_s > j_s + _SHORTEST_ST_S)
    return np.where(found, OFFSET_S[1:-1][size.argmax(axis=-1)], np.nan)
