"""The findings that a changed verdict can reach: those of its kind that overlap it, and so on."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

import numpy as np

from workstation.model.spans import Timed


class _OfAKind(Timed, Protocol):
    @property
    def kind(self) -> str: ...


Item = TypeVar("Item", bound=_OfAKind)
Stretch = tuple[float, float]
"""A start and an end, in seconds."""


class Clusters:
    """For each kind, separate stretches of time whose ends no span of that kind crosses."""

    def __init__(self, changed: Sequence[_OfAKind], others: Iterable[_OfAKind]) -> None:
        spans: dict[str, list[_OfAKind]] = defaultdict(list)
        for span in changed:
            spans[span.kind].append(span)
        counts = {kind: len(own) for kind, own in spans.items()}
        for span in others:
            if span.kind in counts:
                spans[span.kind].append(span)
        self._bounds_s = {kind: _around_first(spans[kind], n) for kind, n in counts.items()}

    def holds(self, kind: str, time_s: float) -> bool:
        """Of the start of a span, since a span is wholly inside or wholly outside."""
        return bisect_right(self._bounds_s.get(kind, ()), time_s) % 2 == 1

    def inside(self, items: Iterable[Item]) -> list[Item]:
        bounds_s = self._bounds_s
        own = [one for one in items if one.kind in bounds_s]
        return [one for one in own if bisect_right(bounds_s[one.kind], one.start_s) % 2]

    def outside(self, items: Iterable[Item]) -> list[Item]:
        bounds_s = self._bounds_s
        return [
            one
            for one in items
            if one.kind not in bounds_s or not bisect_right(bounds_s[one.kind], one.start_s) % 2
        ]


def stretches(spans_s: Iterable[Stretch], apart_s: float) -> list[Stretch]:
    """Spans made one where they lie closer than `apart_s`, in order of time."""
    joined: list[Stretch] = []
    for start_s, end_s in sorted(spans_s):
        if joined and start_s < joined[-1][1] + apart_s:
            start_s, end_s = joined[-1][0], max(joined.pop()[1], end_s)
        joined.append((start_s, end_s))
    return joined


def _around_first(spans: Sequence[Timed], count: int) -> list[float]:
    """The start and end, in turn, of each cluster that holds one of the first `count` spans."""
    start_s, end_s = np.array([[one.start_s for one in spans], [one.end_s for one in spans]], float)
    order = start_s.argsort()
    start_s, reached_s = start_s[order], np.maximum.accumulate(end_s[order])
    first = np.flatnonzero(np.append(True, start_s[1:] > reached_s[:-1]))
    last = np.append(first[1:], len(spans)) - 1
    wanted = np.logical_or.reduceat(order < count, first)
    return np.column_stack([start_s[first], reached_s[last]])[wanted].ravel().tolist()
