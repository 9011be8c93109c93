"""Array types, and tables held as one array a column."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]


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
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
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
    ordered = np.sort(values, axis=axis)
    count = np.count_nonzero(~np.isnan(ordered), axis=axis, keepdims=True)
    lower = np.take_along_axis(ordered, np.maximum(count - 1, 0) // 2, axis)
    upper = np.take_along_axis(ordered, count // 2, axis)
    return np.squeeze((lower + upper) / 2, axis)
