"""Labelling sees the whole recording in one call, so it divides its own work among the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from workstation import Ints

Part = TypeVar("Part")
Result = TypeVar("Result")

_THREADS = min(os.cpu_count() or 1, 4)
_BEATS_AT_ONCE = 2048


def in_parts(count: int) -> list[slice]:
    return [slice(n, min(n + _BEATS_AT_ONCE, count)) for n in range(0, count, _BEATS_AT_ONCE)]


def for_each(work: Callable[[Part], Result], parts: Sequence[Part]) -> list[Result]:
    if len(parts) < 2:
        return [work(part) for part in parts]
    with ThreadPoolExecutor(_THREADS) as pool:
        return list(pool.map(work, parts))


def spread(rows: Ints, most: int, phase: float = 0.0) -> Ints:
    """At most so many, evenly through the recording."""
    if len(rows) <= most:
        return rows
    return rows[((np.arange(most) + phase) * len(rows) / most).astype(int)]
