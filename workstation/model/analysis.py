"""Everything known about a recording: what the methods found, with the corrections applied."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from workstation.model.arrays import Bools, Floats
from workstation.model.beats import Beats, Shapes, StLevels, Waves
from workstation.model.episodes import AxisShift, Episode, StFindings
from workstation.model.events import Event, rhythm_events
from workstation.model.notes import WriteUp
from workstation.model.parameters import Value
from workstation.model.recording import Recording, Signal
from workstation.model.spans import Spans
from workstation.model.summary import Summary, summarise
from workstation.model.trend import Trend


@dataclass(frozen=True, kw_only=True)
class MethodRun:
    stage: str
    name: str
    version: str
    citation: str
    parameters: Mapping[str, Value]
    run_time_s: float
    """What it took when it was computed, also when it now came from the cache."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Automatic:
    """What the methods found, before the reviewer's decisions are laid over it."""

    key: str
    """Stands for the samples, the leads, and every method with its version and parameters."""
    unreadable: Spans
    beats: Beats
    findings: StFindings
    measured_for: str
    """Stands for the corrections that the measurements and `findings` have taken in."""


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
    episodes: tuple[Episode, ...]
    """In order of time, the rejected ones too."""
    write_up: WriteUp
    automatic: Automatic
    placed_marks: tuple[tuple[int, str], ...] = ()
    """The lead and name ("iso", "j" or "st") of each mark that the reviewer has moved."""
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
        return self.automatic.findings.reference_uv

    @cached_property
    def deviation_uv(self) -> Floats:
        """(leads, trend points): the ST level less the reference level."""
        return self.trend.st_uv - self.reference_uv

    @property
    def shifts(self) -> tuple[AxisShift, ...]:
        return self.automatic.findings.shifts

    @cached_property
    def set_aside(self) -> tuple[Episode, ...]:
        """What the method took for something else, unless the reviewer has an episode there."""
        return tuple(
            aside
            for aside in self.automatic.findings.set_aside
            if not any(
                e.lead == aside.lead and e.start_s <= aside.peak_s <= e.end_s for e in self.episodes
            )
        )

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """Pauses, ventricular runs, and the fastest and slowest rate, in order of time."""
        return rhythm_events(self.beats, self.beat_times_s, self.trend)

    @cached_property
    def summary(self) -> Summary:
        return summarise(self)
