"""Windows cut out of a signal."""

import numpy as np

from workstation import Floats, Ints
from workstation_plugins.bands import sliding


def cut_out(values: Floats, first: Ints, width: int) -> Floats:
    """(rows, windows, width), each from its first column on. The ends of the rows are held."""
    last = values.shape[1] - width
    if last < 0:
        return values.take(first[:, None] + np.arange(width), axis=1, mode="clip")
    inside = np.minimum(np.maximum(first, 0), last)
    windows = sliding(values, width)[np.arange(len(values))[:, None], inside]
    if len(edge := np.flatnonzero(inside != first)):
        windows[:, edge] = values.take(first[edge, None] + np.arange(width), axis=1, mode="clip")
    return windows
