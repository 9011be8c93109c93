"""The stretches of time that measurements are taken over: clock hours, and findings."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workstation import Analysis, Bools, Finding, Floats, Ints

HOUR_S = 3600.0


@dataclass(frozen=True, eq=False)
class Periods:
    """The times that they are asked about must rise."""

    edges_s: Floats

    def __len__(self) -> int:
        return len(self.edges_s) - 1

    @property
    def middles_s(self) -> Floats:
        return (self.edges_s[1:] + self.edges_s[:-1]) / 2

    def of(self, time_s: Floats) -> Ints:
        return np.arange(len(self)).repeat(self.counts(time_s))

    def counts(self, time_s: Floats) -> Ints:
        bounds = time_s.searchsorted(self.edges_s)
        bounds[0], bounds[-1] = 0, len(time_s)
        return bounds[1:] - bounds[:-1]

    def sums(self, time_s: Floats, values: Floats) -> Floats:
        return np.bincount(self.of(time_s), values, len(self)).astype(np.float64)

    def means(self, time_s: Floats, values: Floats) -> Floats:
        """NaN for a period without a value."""
        counts = self.counts(time_s)
        return self.sums(time_s, values) / np.where(counts, counts, np.nan)


def clock_hours(analysis: Analysis) -> Periods:
    """The first and the last may be partial. Without a clock, they count from the start."""
    started, duration_s = analysis.recording.started, analysis.recording.duration_s
    past_s = 0 if started is None else 60 * started.minute + started.second
    return Periods(np.array([0, *np.arange(HOUR_S - past_s, duration_s, HOUR_S), duration_s]))


def counted(analysis: Analysis, kind: str) -> list[Finding]:
    return [finding for finding in analysis.findings if finding.kind == kind and finding.counts]


def inside(findings: Iterable[Finding], time_s: Floats) -> Bools:
    """Whether each of some rising times lies in a finding, its ends included."""
    found = np.zeros(len(time_s), bool)
    for finding in findings:
        found[slice(*time_s.searchsorted([finding.start_s - 1e-6, finding.end_s + 1e-6]))] = True
    return found
