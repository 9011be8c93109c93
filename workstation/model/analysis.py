"""Everything known about a recording: what the methods found, with the corrections applied."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter, is_

import numpy as np

from workstation.model.arrays import Bools, Floats
from workstation.model.beats import Beats, Shapes, StLevels, Waves
from workstation.model.episodes import AxisShift, Episode, StFindings
from workstation.model.events import Event, events_of
from workstation.model.findings import Finding, Kind
from workstation.model.lead_st import LeadSt, st_by_lead
from workstation.model.measurements import Measurement
from workstation.model.notes import WriteUp
from workstation.model.parameters import Value
from workstation.model.recording import Recording, Signal
from workstation.model.spans import Spans
from workstation.model.summary import (
    BeatTotals,
    FindingTotals,
    Summary,
    beat_totals,
    finding_totals,
    summarise,
    tallest_qrs_uv,
    usual_qrs_s,
)
from workstation.model.trend import Trend


@dataclass(frozen=True, kw_only=True)
class MethodRun:
    stage: str
    """As in "qrs", or "rhythm.vf" where several methods run side by side."""
    name: str
    version: str
    citation: str
    parameters: Mapping[str, Value]
    run_time_s: float
    """What it took when it was computed, also when it now came from the cache."""


@dataclass(frozen=True, kw_only=True, eq=False)
class FoundRhythm:
    kinds: Mapping[str, Kind]
    """Those that the pipeline looks for, ST among them."""
    qrs_method: str
    findings: tuple[Finding, ...] = ()
    drawn: tuple[Finding, ...] = ()
    """What the methods make of the spans that the reviewer has drawn."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Automatic:
    """What the methods found, before the reviewer's decisions are laid over it."""

    key: str
    """Stands for the samples, the leads, and every method with its version and parameters."""
    unreadable: Spans
    labelled: Beats
    """Before VF removed any, or AF relabelled them."""
    beats: Beats
    rhythm: FoundRhythm
    st: StFindings
    st_by_lead: tuple[Finding, ...] = ()
    """The episodes of `st` with their measures, less what lies in a rhythm without beats."""
    critical_uv: tuple[float, float]
    measured_for: str
    """Stands for the corrections that the ST levels, `rhythm` and `st` have taken in."""
    summed_for: str = ""
    """Stands for the findings that counted when the named measurements were made."""
    switched_off: tuple[str, ...] = ()
    """The rhythm methods that the pipeline leaves out."""
    warnings: tuple[str, ...] = ()
    """Of methods that are installed and did not run, so that findings may be missing."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Analysis:
    recording: Recording
    methods: tuple[MethodRun, ...]
    levelled: Signal
    """The signal less its baseline."""
    filtered: Signal
    """The levelled signal after denoising: what the measurements are made on."""
    unreadable: Spans
    beats: Beats
    corrected: Bools
    """For each beat, whether the reviewer added, moved or labelled it."""
    waves: Waves
    st: StLevels
    shapes: Shapes
    trend: Trend
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    """The worst first, and the rejected ones last."""
    episodes: tuple[Episode, ...] = ()
    """The ST findings lead by lead, in order of time: the rejected ones too, not the possible."""
    set_aside: tuple[Episode, ...] = ()
    """The possible ST episodes that the reviewer has not decided on, each with its `reason`."""
    measurements: tuple[Measurement, ...] = ()
    write_up: WriteUp
    automatic: Automatic
    placed_marks: tuple[tuple[int, str], ...] = ()
    """The lead and name ("iso", "j" or "st") of each mark that the reviewer has moved."""
    j_shift_s: Floats = field(default_factory=lambda: np.zeros(0))
    """By how much the reviewer has moved J in each lead. The QRS width leaves that out."""
    taken_level_count: int = 0
    """How many ST levels the reviewer has taken from another pipeline."""
    correction_count: int = 0
    settled: bool
    """False while the methods have yet to measure again after a correction."""

    @cached_property
    def beat_times_s(self) -> Floats:
        return self.beats.sample / self.recording.fs_hz

    @property
    def reference_uv(self) -> Floats:
        return self.automatic.st.reference_uv

    @cached_property
    def deviation_uv(self) -> Floats:
        """(leads, trend points): the ST level less the reference level."""
        return self.trend.st_uv - self.reference_uv

    @property
    def shifts(self) -> tuple[AxisShift, ...]:
        return self.automatic.st.shifts

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """The pauses and V runs that count, and the fastest and slowest rate, in order of time."""
        return events_of(self.findings, self.trend)

    def st_by_lead(self, start_s: float, end_s: float) -> tuple[LeadSt, ...]:
        rows = slice(*self.beat_times_s.searchsorted([start_s, end_s]).tolist())
        return st_by_lead(self.beats, self.st.level_uv, self.shapes, rows)

    @property
    def unseen_critical(self) -> tuple[Finding, ...]:
        return tuple(f for f in self.findings if f.urgency == "critical" and not f.is_reviewed)

    @cached_property
    def summary(self) -> Summary:
        return summarise(
            self.recording,
            self._beat_totals,
            found=self._finding_totals,
            episodes=self.episodes,
            resting_st=self.st_by_lead(0.0, math.inf) if self.recording.is_resting else (),
            axis_shift_count=len(self.shifts),
            method_warnings=self.automatic.warnings,
        )

    @cached_property
    def _beat_totals(self) -> BeatTotals:
        found_j_s = (
            self.waves.j_s - self.j_shift_s[:, None] if self.j_shift_s.any() else self.waves.j_s
        )
        return beat_totals(
            self.recording,
            unreadable=self.unreadable,
            beats=self.beats,
            qrs_s=usual_qrs_s(self.beats, self.waves.onset_s, found_j_s),
            tallest_uv=self._tallest_qrs_uv,
            trend=self.trend,
            deviation_uv=self.deviation_uv,
        )

    @cached_property
    def _finding_totals(self) -> FindingTotals:
        return finding_totals(self.findings)

    @cached_property
    def _tallest_qrs_uv(self) -> float:
        return tallest_qrs_uv(self.recording, self.trend.stack)


_MADE_FROM = {
    "beat_times_s": attrgetter("recording", "beats.sample"),
    "deviation_uv": attrgetter("trend", "reference_uv"),
    "_finding_totals": attrgetter("recording", "findings"),
    "_tallest_qrs_uv": attrgetter("recording", "trend.stack"),
    "_beat_totals": attrgetter(
        "recording", "unreadable", "beats", "waves", "j_shift_s", "trend", "reference_uv"
    ),
}


def reuse_derived(analysis: Analysis, earlier: Analysis) -> None:
    """Takes over what an earlier analysis has worked out from the very same parts."""
    for name, parts in _MADE_FROM.items():
        if name in vars(earlier) and all(map(is_, parts(analysis), parts(earlier))):
            vars(analysis)[name] = vars(earlier)[name]
