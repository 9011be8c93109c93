"""The T peak in each lead of a median beat."""

import numpy as np

from workstation import Floats
from workstation_plugins.waves.averaging import OFFSET_S, MedianBeats, smoothed

_SMOOTHING_S = 0.012
_SHORTEST_ST_S = 0.04
_LONGEST_QTC_S = 0.47
_LATEST_SHARE_OF_RR = 0.8
_SMALLEST_MV = 0.025


def t_peak_s(medians: MedianBeats, onset_s: Floats, j_s: Floats) -> Floats:
    """(leads, medians): the turning point farthest from the line from the ST level to the end.

    Measured from that line, a depressed ST segment is not taken for an inverted T wave.
    """
    # The T wave ends by about the Bazett limit, later after a wide QRS, and before the next beat.
    qt_s = _LONGEST_QTC_S * np.sqrt(medians.usual_rr_s) + np.maximum(j_s - onset_s - 0.1, 0)
    latest_s = onset_s + np.fmin(qt_s, _LATEST_SHARE_OF_RR * medians.next_rr_s)
    smooth = smoothed(medians.mv, _SMOOTHING_S).swapaxes(0, 1)
    first, last = (
        np.searchsorted(OFFSET_S[:-1], np.nan_to_num(time_s))[None, :, None]
        for time_s in (j_s + _SHORTEST_ST_S, latest_s)
    )
    along = ((np.arange(len(OFFSET_S)) - first) / np.maximum(last - first, 1)).astype(np.float32)
    start_mv, end_mv = (np.take_along_axis(smooth, at, axis=-1) for at in (first, last))
    height = (smooth - start_mv - (end_mv - start_mv) * along)[..., 1:-1]
    turn = -np.diff(np.sign(np.diff(smooth))) / 2
    size = height * turn * ((along > 0) & (along < 1))[..., 1:-1]
    found = (size.max(axis=-1) > _SMALLEST_MV) & (latest_s > j_s + _SHORTEST_ST_S)
    return np.where(found, OFFSET_S[1:-1][size.argmax(axis=-1)], np.nan)
