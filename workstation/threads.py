"""Working through a long recording in bounded pieces, on several threads."""

import ctypes
import os
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

from workstation.progress import Progress

PIECE_VALUES = 1_500_000
# Each thread holds a piece and a method's working arrays.
_THREADS = min(os.cpu_count() or 1, 4)
_VALUES_AT_ONCE = 24_000_000
"""Very large pieces get fewer threads."""
_MANY_PIECES = 100

Item = TypeVar("Item")
Result = TypeVar("Result")


def in_order(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    step: str,
    progress: Progress,
    values_each: int = PIECE_VALUES,
) -> Iterator[Result]:
    """`map` on several threads, running no farther ahead than it takes to keep them busy."""
    progress(step, 0.0)
    if len(items) == 1:
        yield work(items[0])
        progress(step, 1.0)
        return
    threads = min(max(_VALUES_AT_ONCE // values_each, 1), _THREADS)
    waiting = iter(items)
    with ThreadPoolExecutor(threads) as pool:
        running = deque(pool.submit(work, item) for item in islice(waiting, threads + 1))
        for done in range(1, len(items) + 1):
            result = running.popleft().result()
            running.extend(pool.submit(work, item) for item in islice(waiting, 1))
            yield result
            progress(step, done / len(items))
    if len(items) > _MANY_PIECES:
        _return_freed_memory()


def together(first: Callable[[], None], second: Callable[[], None], values: int) -> None:
    """Does two jobs at once, if they are on enough values to be worth starting a thread."""
    if values < PIECE_VALUES // 2:
        first()
        second()
        return
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(first)
        second()
        running.result()


def _return_freed_memory() -> None:
    """glibc keeps the holes between a long recording's tables, and larger tables come on top."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
