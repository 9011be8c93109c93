"""Array types, and tables held as one array a column."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]

_LONGEST_NETWORK = 16
_FEWEST_VALUES_FOR_NETWORK = 30_000
_NETWORK_COLUMNS = 8192


@dataclass(frozen=True, eq=False)
class Columns:
    """A table whose rows run along the last axis of each of its arrays."""

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __len__(self) -> int:
        return next(iter(self.arrays().values())).shape[-1]

    def __getitem__(self, rows: slice | Ints | Bools) -> Self:
        return type(self)(**{name: array[..., rows] for name, array in self.arrays().items()})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        names = parts[0].arrays()
        return cls(**{n: np.concatenate([getattr(p, n) for p in parts], axis=-1) for n in names})


def runs(mask: Bools) -> tuple[Ints, Ints]:
    """Where each stretch of True starts, and one past where it ends."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0]
    return edges[::2], edges[1::2]


def nearest(ordered: NDArray[Any], values: NDArray[Any]) -> Ints:
    """For each value, the index of the closest entry of `ordered`, which must not be empty."""
    after = np.minimum(np.searchsorted(ordered, values), len(ordered) - 1)
    before = np.maximum(after - 1, 0)
    return np.where(values - ordered[before] <= np.abs(ordered[after] - values), before, after)


def known_median(values: Floats, axis: int = -1) -> Floats:
    """The median of the values that are not NaN; several times faster than `np.nanmedian`."""
    if values.shape[axis] == 0:
        return np.full_like(values.sum(axis=axis), np.nan)
    if values.shape[axis] <= _LONGEST_NETWORK and values.size >= _FEWEST_VALUES_FOR_NETWORK:
        return _median_of_few(np.moveaxis(values, axis, 0))
    ordered = np.sort(values, axis=axis)
    count = np.count_nonzero(~np.isnan(ordered), axis=axis, keepdims=True)
    lower = np.take_along_axis(ordered, np.maximum(count - 1, 0) // 2, axis)
    upper = np.take_along_axis(ordered, count // 2, axis)
    return np.squeeze((lower + upper) / 2, axis)


def _median_of_few(values: Floats) -> Floats:
    """Along the first axis. Exchanging whole rows is far quicker than sorting each short column."""
    table = np.ascontiguousarray(values).reshape(len(values), -1)
    median = np.empty(table.shape[1], np.result_type(table.dtype.type, 0.5))
    for start in range(0, len(median), _NETWORK_COLUMNS):
        part = slice(start, start + _NETWORK_COLUMNS)
        rows = list(table[:, part])
        for low, high in _sorting_network(len(rows)):
            pair = rows[low], rows[high]
            rows[low], rows[high] = np.fmin(*pair), np.maximum(*pair)  # These two put NaN last.
        middle = (rows[(len(rows) - 1) // 2] + rows[len(rows) // 2]) / 2
        if len(short := np.flatnonzero(np.isnan(rows[-1]))):
            ordered, columns = np.array([row[short] for row in rows]), np.arange(len(short))
            count = len(rows) - np.isnan(ordered).sum(axis=0)
            middle[short] = (ordered[(count - 1) // 2, columns] + ordered[count // 2, columns]) / 2
        median[part] = middle
    return median.reshape(values.shape[1:])


@cache
def _sorting_network(count: int) -> list[tuple[int, int]]:
    """The pairs of places to put in order, by Batcher's odd-even merge sort."""
    sizes = [1 << n for n in range((count - 1).bit_length())]
    return [
        (low, low + apart)
        for n, size in enumerate(sizes)
        for apart in sizes[n::-1]
        for first in range(apart % size, count - apart, 2 * apart)
        for low in range(first, min(first + apart, count - apart))
        if low // (2 * size) == (low + apart) // (2 * size)
    ]
