"""What lies within some reach of each value, along each row."""

import numpy as np

from workstation import Bools, Floats, known_median
from workstation_native import Kernels
from workstation_plugins.shortcuts import sliding

_C = Kernels(__file__)


def running_median(values: Floats, reach: int) -> Floats:
    """Of the known values; NaN where there is none."""
    padded = np.full((len(values), values.shape[1] + 2 * reach), np.nan, values.dtype)
    padded[:, reach : reach + values.shape[1]] = values
    return known_median(sliding(padded, values.shape[1]), axis=1)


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
