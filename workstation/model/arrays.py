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
_COLUMNS_PER_EXCHANGE = 80
"""With fewer columns, the calls that a sorting network makes cost more than they save."""
_NETWORK_COLUMNS = 1 << 17


@dataclass(frozen=True, eq=False)
class Columns:
    """A table whose rows run along the last axis of each of its arrays."""

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __len__(self) -> int:
        return next(iter(self.arrays().values())).shape[-1]

    def __getitem__(self, rows: slice | Ints | Bools) -> Self:
        # Without the ellipsis, numpy picks from a single column several times faster.
        columns = self.arrays().items()
        return type(self)(**{n: a[rows] if a.ndim == 1 else a[..., rows] for n, a in columns})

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
    count = values.shape[axis]
    columns = values.size // count
    if count > _LONGEST_NETWORK or columns <= _COLUMNS_PER_EXCHANGE * len(_sorting_network(count)):
        last = values if axis in (-1, values.ndim - 1) else np.moveaxis(values, axis, -1)
        ordered = np.array(last, order="C")
        ordered.sort()
        return _middle(ordered.reshape(-1, count).T).reshape(ordered.shape[:-1])
    # Exchanging whole rows is far quicker than sorting each short column.
    values = np.ascontiguousarray(np.moveaxis(values, axis, 0))
    table, medians = values.reshape(count, -1), []
    for start in range(0, table.shape[1], _NETWORK_COLUMNS):
        rows = list(table[:, start : start + _NETWORK_COLUMNS])
        for low, high in _sorting_network(count):
            pair = rows[low], rows[high]
            rows[low], rows[high] = np.fmin(*pair), np.maximum(*pair)  # These two put NaN last.
        medians.append(_middle(rows))
    return np.concatenate(medians).reshape(values.shape[1:])


def _middle(ordered: Floats | list[Floats]) -> Floats:
    """Of each column of ordered rows, in which NaN comes last."""
    middle = (ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
    if len(short := np.isnan(ordered[-1]).nonzero()[0]):
        some = (
            np.array([row[short] for row in ordered])
            if isinstance(ordered, list)
            else ordered[:, short]
        )
        count, columns = len(some) - np.isnan(some).sum(axis=0), np.arange(len(short))
        middle[short] = (some[(count - 1) // 2, columns] + some[count // 2, columns]) / 2
    return middle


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
