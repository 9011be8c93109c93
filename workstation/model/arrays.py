"""Array types, and tables held as one array a column."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache
from math import prod
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from workstation_native import Kernels

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Texts = NDArray[np.str_]

_C = Kernels(__file__)
_LONGEST_COLUMN = 128
"""That the kernel has room for. numpy sorts a longer one as quickly."""


@dataclass(frozen=True, eq=False)
class Columns:
    """A table whose rows run along the last axis of each of its arrays."""

    @classmethod
    @cache
    def _names(cls) -> tuple[str, ...]:
        return tuple(field.name for field in fields(cls))

    def arrays(self) -> dict[str, NDArray[Any]]:
        return {name: getattr(self, name) for name in self._names()}

    def __len__(self) -> int:
        return getattr(self, self._names()[0]).shape[-1]

    def __getitem__(self, rows: slice | Ints | Bools) -> Self:
        # Without the ellipsis, numpy picks from a single column several times faster.
        columns = self.arrays().items()
        return type(self)(**{n: a[rows] if a.ndim == 1 else a[..., rows] for n, a in columns})

    def copy(self) -> Self:
        return type(self)(**{name: array.copy() for name, array in self.arrays().items()})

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
    if not (count := values.shape[axis]):
        return np.full_like(values.sum(axis=axis), np.nan)
    axis %= values.ndim
    outer, inner = values.shape[:axis], values.shape[axis + 1 :]
    if values.dtype == np.float32 and count <= _LONGEST_COLUMN:
        medians = np.empty(prod(outer + inner), np.float32)
        _C.known_medians(values.reshape(prod(outer), count, prod(inner)), medians)
        return medians.reshape(outer + inner)
    ordered = np.array(np.moveaxis(values, axis, -1) if inner else values, order="C")
    ordered.sort()
    return _middle(ordered.reshape(-1, count)).reshape(outer + inner)


def _middle(ordered: Floats) -> Floats:
    """Of each ordered row, in which NaN comes last."""
    count = ordered.shape[1]
    middle = (ordered[:, (count - 1) // 2] + ordered[:, count // 2]) / 2
    if len(short := np.isnan(ordered[:, -1]).nonzero()[0]):
        known = count - np.isnan(ordered[short]).sum(axis=1)
        middle[short] = (ordered[short, (known - 1) // 2] + ordered[short, known // 2]) / 2
    return middle
