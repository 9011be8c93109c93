"""What numpy and scipy also do, done sooner, for steps that run on every sample or beat."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from workstation import Floats, Ints
from workstation_native import Kernels

Value = TypeVar("Value", bound=np.generic)

_C = Kernels(__file__)


def middle_of_three(rows: Floats, apart: int) -> Floats:
    """The median of each value and the two so far to either side. The ends stay as they are."""
    _C.middle_of_three(rows, apart, middle := np.empty(rows.shape, np.float32))
    return middle


def held(values: Floats, before: int, after: int) -> Floats:
    """Each row with its ends repeated: `np.pad` takes longer than filtering a short strip."""
    padded = np.empty((len(values), before + values.shape[1] + after), values.dtype)
    stop = before + values.shape[1]
    padded[:, before:stop] = values
    padded[:, :before], padded[:, stop:] = values[:, :1], values[:, -1:]
    return padded


def mirrored(index: Ints, length: int) -> Ints:
    """An index that is off either end, as if the values went on in a mirror there."""
    index = index % (2 * length)
    return np.minimum(index, 2 * length - 1 - index)


def cut_out(rows: Floats, first: Ints, width: int, stride: int = 1) -> Floats:
    """(rows, *first.shape, width): every `stride`-th value from each `first`. The ends are held."""
    if first.size and not rows.shape[1]:
        raise IndexError("There are no values to cut out")
    windows = np.empty((len(rows), first.size, width), np.float32)
    _C.cut_out(rows, first.ravel(), stride, windows)
    return windows.reshape(len(rows), *first.shape, width)


def sliding(values: NDArray[Value], width: int) -> NDArray[Value]:
    """`sliding_window_view` along the last axis, without the checks that a short strip pays for."""
    values = np.ascontiguousarray(values)
    shape = (*values.shape[:-1], values.shape[-1] - width + 1, width)
    windows = np.ndarray(
        shape, values.dtype, values.data, strides=(*values.strides, values.itemsize)
    )
    windows.flags.writeable = False
    return windows
