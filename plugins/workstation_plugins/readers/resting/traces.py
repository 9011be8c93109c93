"""Leads that are held in memory, each from its own start, as one timeline."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from itertools import pairwise
from pathlib import Path

import numpy as np

from workstation import Floats, InputError, Ints, Patient, Source
from workstation_plugins.readers.channels import classified
from workstation_plugins.readers.dates import later
from workstation_plugins.readers.limb_leads import TWELVE_LEADS, standard_name, with_limb_leads

_MV_PER_UNIT = {"v": 1e3, "mv": 1.0, "uv": 1e-3, "µv": 1e-3, "μv": 1e-3, "nv": 1e-6}
_LARGEST_FIGURE = 1e12


@dataclass(frozen=True, kw_only=True)
class Trace:
    name: str
    counts: Ints
    fs_hz: float
    unit: str | None
    per_count: float
    """The size of one count in the unit; zero when the file does not say."""
    origin: float = 0.0
    start_s: float = 0.0
    invalid: int | None = None

    def __post_init__(self) -> None:
        figures = self.fs_hz, self.per_count, self.origin, self.start_s
        if self.fs_hz <= 0 or not all(abs(figure) < _LARGEST_FIGURE for figure in figures):
            raise InputError(f"it gives no usable rate or scale for {self.name[:40] or 'a lead'}")

    @property
    def first(self) -> int:
        return round(self.start_s * self.fs_hz)

    @property
    def stop(self) -> int:
        return self.first + len(self.counts)

    def values(self, start: int, stop: int) -> Floats:
        """For samples of the timeline."""
        counts = self.counts[start - self.first : stop - self.first]
        values = counts * self.per_count + self.origin
        return values if self.invalid is None else np.where(counts == self.invalid, np.nan, values)


def mv_per(unit: str | None) -> float | None:
    return _MV_PER_UNIT.get((unit or "").lower())


def from_first_sample(
    groups: Sequence[Sequence[Trace]], started: datetime | time | None
) -> tuple[list[list[Trace]], datetime | time | None]:
    """The traces and the start, both moved so that the earliest trace begins at zero."""
    first_s = min((trace.start_s for group in groups for trace in group), default=0)
    moved = [[replace(t, start_s=t.start_s - first_s) for t in group] for group in groups]
    return moved, later(started, first_s)


def source_of(
    path: Path,
    groups: Sequence[Sequence[Trace]],
    *,
    started: datetime | time | None,
    patient: Patient,
    warnings: Sequence[str] = (),
) -> Source:
    """A lead may come in several groups, as when three are recorded at a time.

    The twelve leads come first, in their usual order, with any missing limb leads derived.
    """
    leads, fs_hz, own_warnings = _leads(groups)

    def read(start: int, stop: int) -> list[Floats]:
        channels = np.full((len(leads), stop - start), np.nan)
        for channel, traces in zip(channels, leads, strict=True):
            for trace in reversed(traces):
                first, last = max(start, trace.first), min(stop, trace.stop)
                if first < last:
                    channel[first - start : last - start] = trace.values(first, last)
        return list(channels)

    source = Source(
        channels=classified(
            [traces[0].name for traces in leads],
            [traces[0].unit for traces in leads],
            ecg_format=True,
        ),
        frame_rate_hz=fs_hz,
        frame_count=max(trace.stop for traces in leads for trace in traces),
        read=read,
        files=(path,),
        started=started,
        patient=patient,
        warnings=(*warnings, *own_warnings),
    )
    return _in_usual_order(with_limb_leads(source))


def _leads(groups: Sequence[Sequence[Trace]]) -> tuple[list[list[Trace]], float, list[str]]:
    """Each lead's traces with the longest first, their rate, and warnings."""
    by_lead = defaultdict(list)
    for group in groups:
        seen: Counter[str] = Counter()  # within one group, two of the same name are two leads
        for trace in map(_plain, group):
            seen[trace.name] += 1
            if len(trace.counts):
                by_lead[trace.name, seen[trace.name], trace.unit].append(trace)
    if not by_lead:
        raise InputError("the file holds no rhythm strip")
    traces = [trace for each in by_lead.values() for trace in each]
    fs_hz = max(traces, key=lambda t: (t.unit == "mV", len(t.counts) / t.fs_hz)).fs_hz
    leads, warnings = [], []
    for each in by_lead.values():
        if alike := [trace for trace in each if math.isclose(trace.fs_hz, fs_hz)]:
            leads.append(sorted(alike, key=lambda trace: -len(trace.counts)))
        if len(alike) < len(each):
            warnings.append(f"Waveforms that are not sampled at {fs_hz:g} Hz are left out.")
        if any(a.stop > b.first for a, b in pairwise(sorted(alike, key=lambda t: t.first))):
            warnings.append("A lead is stored twice for the same time; the longer one is read.")
    return leads, fs_hz, list(dict.fromkeys(warnings))


def _plain(trace: Trace) -> Trace:
    """With the lead's usual name, and in mV if it is a voltage."""
    trace = replace(trace, name=standard_name(trace.name) or trace.name)
    if not trace.per_count:
        return replace(trace, unit=None, per_count=1.0, origin=0.0)
    if (mv := mv_per(trace.unit)) is None:
        return trace
    return replace(trace, unit="mV", per_count=trace.per_count * mv, origin=trace.origin * mv)


def _in_usual_order(source: Source) -> Source:
    ranks = {name: rank for rank, name in enumerate(TWELVE_LEADS)}
    order = sorted(
        range(len(source.channels)), key=lambda n: ranks.get(source.channels[n].name, len(ranks))
    )

    def read(start: int, stop: int) -> list[Floats]:
        channels = source.read(start, stop)
        return [channels[n] for n in order]

    return replace(source, channels=tuple(source.channels[n] for n in order), read=read)
