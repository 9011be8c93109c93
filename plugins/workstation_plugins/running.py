"""What lies within some reach of each value, along each row. Numbers come back as float32."""

import numpy as np

from workstation import Bools, Floats
from workstation_native import Kernels

_C = Kernels(__file__)
_FARTHEST_MEDIAN = 63


def running_median(values: Floats, reach: int) -> Floats:
    """Of the known values; NaN where there is none."""
    if not 0 <= reach <= _FARTHEST_MEDIAN:
        raise ValueError(f"A running median reaches {_FARTHEST_MEDIAN} columns at most")
    _C.running_median(values, reach, medians := np.empty(values.shape, np.float32))
    return medians


def running_mean(values: Floats, reach: int) -> Floats:
    """The ends are mirrored."""
    _C.running_mean(values, reach, means := np.empty(values.shape, np.float32))
    return means


def running_maximum(values: Floats, reach: int) -> Floats:
    padded = np.empty((len(values), values.shape[1] + 2 * reach), np.float32)
    _C.running_maximum(values, reach, padded)
    return padded[:, : values.shape[1]]


def widened(mask: Bools, reach: int) -> Bools:
    _C.widen(mask, mask.shape[-1], reach, wide := np.empty(mask.shape, bool))
    return wide


def joined(mask: Bools, reach: int) -> Bools:
    """With breaks of up to twice the reach filled."""
    return ~widened(~widened(mask, reach), reach)
