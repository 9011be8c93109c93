"""The peaks of a curve."""

import numpy as np

from workstation import Floats, Ints
from workstation_native import Kernels

_C = Kernels(__file__)


def peaks_of(values: Floats, least: float, apart: int) -> Ints:
    """Like `scipy.signal.find_peaks`, whose import would add half a second to every analysis.

    Of two that are closer than `apart` the taller stays. A level top counts at its start.
    """
    found = np.empty((2, len(values) // 2 + 1), np.int64)
    return found[0, : _C.find_peaks(values, least, apart, found)].copy()
