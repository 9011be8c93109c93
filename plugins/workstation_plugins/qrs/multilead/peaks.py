"""The peaks of a curve."""

import numpy as np

from workstation import Floats, Ints


def peaks_of(values: Floats, least: float, apart: int) -> Ints:
    """As `scipy.signal.find_peaks`, whose import would add half a second to every analysis.

    Of two that are closer than `apart` the taller stays. A level top counts at its middle.
    """
    changes = np.flatnonzero(values[1:] != values[:-1])
    rises = values[changes + 1] > values[changes]
    tops = np.flatnonzero(rises[:-1] & ~rises[1:])
    peaks = (changes[tops] + 1 + changes[tops + 1]) // 2
    peaks = peaks[values[peaks] >= least]
    is_close = np.diff(peaks, prepend=-apart, append=len(values) + apart) < apart
    is_crowded = is_close[:-1] | is_close[1:]
    crowded, kept = peaks[is_crowded], []
    taken, reach = bytearray(len(values) + 2 * apart), b"\1" * (2 * apart - 1)
    for peak in crowded[np.argsort(values[crowded], kind="stable")[::-1]].tolist():
        if not taken[peak + apart]:
            kept.append(peak)
            taken[peak + 1 : peak + 2 * apart] = reach
    return np.sort(np.append(peaks[~is_crowded], np.array(kept, np.int64)))
