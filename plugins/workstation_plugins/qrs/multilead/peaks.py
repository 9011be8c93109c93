"""The peaks of a curve."""

import numpy as np

from workstation import Floats, Ints


def peaks_of(values: Floats, least: float, apart: int) -> Ints:
    """Like `scipy.signal.find_peaks`, whose import would add half a second to every analysis.

    Of two that are closer than `apart` the taller stays. A level top counts at its start.
    """
    inner = values[1:-1]
    peaks = 1 + np.flatnonzero((inner > values[:-2]) & (inner >= values[2:]) & (inner >= least))
    is_close = np.zeros(len(peaks) + 1, bool)
    is_close[1:-1] = np.diff(peaks) < apart
    is_crowded = is_close[:-1] | is_close[1:]
    crowded, kept = peaks[is_crowded], []
    taken, reach = bytearray(len(values) + 2 * apart), b"\1" * (2 * apart - 1)
    for peak in crowded[np.argsort(values[crowded], kind="stable")[::-1]].tolist():
        if not taken[peak + apart]:
            kept.append(peak)
            taken[peak + 1 : peak + 2 * apart] = reach
    return np.sort(np.append(peaks[~is_crowded], np.array(kept, np.int64)))
