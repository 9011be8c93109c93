"""What numpy and scipy also do, done sooner, for steps that run on every sample or beat."""

from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from workstation import Floats, Ints

Value = TypeVar("Value", bound=np.generic)

_FEW_VALUES, _CACHED_VALUES = 1 << 12, 1 << 17


def middle_of_three(rows: Floats, apart: int) -> Floats:
    """The median of each value and the two so far to either side. The ends stay as they are."""
    middle = np.empty_like(rows)
    middle[:, :apart], middle[:, -apart:] = rows[:, :apart], rows[:, -apart:]
    before, own, after = rows[:, : -2 * apart], rows[:, apart:-apart], rows[:, 2 * apart :]
    # Part by part, so that the passes stay in the processor's cache.
    for start in range(0, own.shape[1], step := _CACHED_VALUES // len(rows)):
        part = np.s_[:, start : start + step]
        low, high = np.minimum(before[part], after[part]), np.maximum(before[part], after[part])
        np.minimum(np.maximum(own[part], low, out=low), high, out=middle[:, apart:-apart][part])
    return middle


def held(values: Floats, before: int, after: int) -> Floats:
    """Each row with its ends repeated: `np.pad` takes longer than filtering a short strip."""
    padded = np.empty((len(values), before + values.shape[1] + after), values.dtype)
    stop = before + values.shape[1]
    padded[:, before:stop] = values
    padded[:, :before], padded[:, stop:] = values[:, :1], values[:, -1:]
    return padded


def cut_out(rows: Floats, first: Ints, width: int, stride: int = 1) -> Floats:
    """(rows, *first.shape, width): every `stride`-th value from each `first`. The ends are held."""
    offsets = stride * np.arange(width)
    if offsets[-1] >= rows.shape[1] or first.size * width <= _FEW_VALUES:
        return rows[:, (first[..., None] + offsets).clip(0, rows.shape[1] - 1)]
    # Copying whole windows is much the quicker, so only those at the ends go value by value.
    inside = first.clip(0, rows.shape[1] - 1 - offsets[-1])
    windows = sliding_window_view(rows, offsets[-1] + 1, 1)[..., ::stride][:, inside]
    at_end = inside != first
    windows[:, at_end] = rows[:, (first[at_end, None] + offsets).clip(0, rows.shape[1] - 1)]
    return windows


def arcsinh(values: Floats) -> Floats:
    """numpy's own takes twice as long."""
    size = np.sqrt(values * values + 1)
    size += np.abs(values)
    return np.copysign(np.log(size, out=size), values, out=size)


def sliding(values: NDArray[Value], width: int) -> NDArray[Value]:
    """`sliding_window_view` along the last axis, without the checks that a short strip pays for."""
    values = np.ascontiguousarray(values)
    shape = (*values.shape[:-1], values.shape[-1] - width + 1, width)
    windows = np.ndarray(
        shape, values.dtype, values.data, strides=(*values.strides, values.itemsize)
    )
    windows.flags.writeable = False
    return windows
