"""The whole recording as a rhythm method sees it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation.model.arrays import Bools, Floats
from workstation.model.beats import Beats
from workstation.model.ecg import Ecg
from workstation.model.findings import Finding
from workstation.model.spans import Spans


@dataclass(frozen=True, kw_only=True, eq=False)
class Rhythm:
    beats: Beats
    """Every beat, with the reviewer's corrections and those of the `underlying` findings."""
    fs_hz: float
    duration_s: float
    lead_names: tuple[str, ...]
    unreadable: Spans
    ecg: Callable[[float, float], Ecg]
    """The raw signal between two times, clipped to the recording. Ask for minutes at most."""
    scan: Floats
    """(steps, ...): what this method's own `scan` gave."""
    scan_s: Floats
    """The middle of each step."""
    underlying: tuple[Finding, ...] = ()
    """The counted findings so far that change the beats, such as VF and AF."""

    @cached_property
    def time_s(self) -> Floats:
        return self.beats.sample / self.fs_hz

    def rows(self, start_s: float, end_s: float) -> slice:
        """The beats from one time to another, both included."""
        reach_s = 0.5 / self.fs_hz
        return slice(*self.time_s.searchsorted([start_s - reach_s, end_s + reach_s]).tolist())

    def inside(self, kind: str) -> Bools:
        """For each beat, whether it lies in an underlying finding of a kind."""
        inside = np.zeros(len(self.beats), bool)
        for finding in self.underlying:
            if finding.kind == kind:
                inside[self.rows(finding.start_s, finding.end_s)] = True
        return inside
