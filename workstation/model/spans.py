"""Stretches of a lead that cannot be read."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Protocol, Self

import numpy as np

from workstation.model.arrays import Bools, Columns, Floats, Ints, Texts, runs

GAP = "gap"
MARKED = "marked by the reviewer"


@dataclass(frozen=True, eq=False)
class Spans(Columns):
    """Sample ranges `start:stop`, each in one lead and with its reason. They may overlap."""

    lead: Ints
    start: Ints
    stop: Ints
    reason: Texts

    @classmethod
    @cache
    def none(cls) -> Self:
        return cls.of(0, np.empty(0, np.int64), np.empty(0, np.int64), "")

    @classmethod
    def of(cls, lead: int, start: Ints, stop: Ints, reason: str) -> Self:
        return cls(np.full(len(start), lead), start, stop, np.full(len(start), reason))

    @classmethod
    def from_mask(cls, mask: Bools, first_sample: int, reason: str) -> Self:
        return cls.joined([cls.where(row, n, first_sample, reason) for n, row in enumerate(mask)])

    @classmethod
    def where(cls, mask: Bools, lead: int, first_sample: int, reason: str) -> Self:
        """Of one lead's mask."""
        start, stop = runs(mask)
        return cls.of(lead, start + first_sample, stop + first_sample, reason)

    def merged(self) -> Self:
        """Touching spans of one lead and reason made one, in order of time."""
        if not len(self):
            return self
        parts = [self.none()]
        for reason in np.unique(self.reason):
            alike = self[self.reason == reason]
            parts += [self.of(n, *alike.covered(n), reason) for n in np.unique(alike.lead)]
        spans = self.joined(parts)
        return spans[np.argsort(spans.start, kind="stable")]

    def covered(self, lead: int) -> tuple[Ints, Ints]:
        """The union of a lead's spans, as ordered starts and stops."""
        mine = self.lead == lead
        return _at_least(1, self.start[mine], self.stop[mine])

    def covered_in_any(self) -> tuple[Ints, Ints]:
        return _at_least(1, self.start, self.stop)

    def covered_in_all(self, lead_count: int) -> tuple[Ints, Ints]:
        """Where no lead can be read."""
        if len(self) < lead_count:
            return self.start[:0], self.stop[:0]
        starts, stops = zip(*(self.covered(lead) for lead in range(lead_count)), strict=True)
        return _at_least(lead_count, np.concatenate(starts), np.concatenate(stops))

    def within(self, start: int, stop: int) -> Self:
        """The spans that reach into a range."""
        return self[(self.start < stop) & (self.stop > start)] if len(self.start) else self

    def without(self, lead: int, start: int, stop: int) -> Self:
        """A range of one lead given back. Gaps stay, since there is nothing in them to read."""
        cut = (self.lead == lead) & (self.reason != GAP) & (self.start < stop) & (self.stop > start)
        old = self[cut]
        before = type(self)(old.lead, old.start, np.minimum(old.stop, start), old.reason)
        after = type(self)(old.lead, np.maximum(old.start, stop), old.stop, old.reason)
        spans = self.joined([self[~cut], before, after])
        return spans[spans.stop > spans.start]

    def mask(self, lead_count: int, start: int, stop: int, *, inverted: bool = False) -> Bools:
        mask = np.full((lead_count, stop - start), inverted)
        near = self.within(start, stop)
        for lead, first, last in zip(near.lead, near.start - start, near.stop - start, strict=True):
            mask[lead, max(first, 0) : last] = not inverted
        return mask


def overlaps(covered: tuple[Ints, Ints], start: Ints, stop: Ints) -> Bools:
    """Whether each range `start:stop` touches one of the ordered, separate `covered` ranges."""
    starts, stops = covered
    return np.searchsorted(starts, stop) > np.searchsorted(stops, start, side="right")


def covered_before(spans: Spans, lead: int, samples: Floats) -> Floats:
    """For each of some samples, how many of those before it lie in a span of the lead."""
    edges, totals = _running_total(spans, lead)
    return np.interp(samples, edges, totals) if len(edges) else np.zeros(samples.shape)


@lru_cache(maxsize=64)
def _running_total(spans: Spans, lead: int) -> tuple[Floats, Floats]:
    starts, stops = np.array(spans.covered(lead), float)
    after = np.cumsum(stops - starts)
    totals = np.column_stack([after - (stops - starts), after])
    return np.column_stack([starts, stops]).ravel(), totals.ravel()


class Timed(Protocol):
    @property
    def start_s(self) -> float: ...

    @property
    def end_s(self) -> float: ...


def is_mostly_inside(span: Timed, others: Sequence[Timed]) -> bool:
    start_s, end_s = span.start_s, span.end_s
    return bool(others) and time_inside_s(others, start_s, end_s) >= (end_s - start_s) / 2


def time_inside_s(spans: Iterable[Timed], start_s: float = 0.0, end_s: float = math.inf) -> float:
    """How much of a stretch some episodes or findings cover, counting overlaps once."""
    total_s, reached_s = 0.0, start_s
    for span in sorted(spans, key=lambda span: span.start_s):
        total_s += max(min(span.end_s, end_s) - max(span.start_s, reached_s), 0.0)
        reached_s = max(reached_s, span.end_s)
    return total_s


def _at_least(depth: int, starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    if len(starts) < depth:
        return starts[:0], stops[:0]
    edges = np.union1d(starts, stops)
    opened = np.searchsorted(np.sort(starts), edges, side="right")
    closed = np.searchsorted(np.sort(stops), edges, side="right")
    first, last = runs(opened - closed >= depth)
    return edges[first], edges[last]
