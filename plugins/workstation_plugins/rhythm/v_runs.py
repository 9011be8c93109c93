"""Runs of ventricular beats."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from workstation import Finding, Kind, Rhythm, RhythmMethod, parameter, runs

_FEWEST_BEATS = 3


class VRuns(RhythmMethod):
    """Finds three or more V beats in a row."""

    name = "v-runs"
    kinds = (Kind(name="v-run", title="V run", plural="V runs", colour="#c2408f", gravity=90),)

    critical_s: float = parameter(30.0, "A run this long is critical", unit="s", low=0.0)

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        ventricular = rhythm.beats.label == "V"
        joined = ventricular[:-1] & ventricular[1:] & ~np.isnan(rhythm.beats.rr_s[1:])
        for first, last in zip(*runs(joined), strict=True):
            if last - first + 1 >= _FEWEST_BEATS:
                start_s, end_s = rhythm.time_s[[first, last]]
                yield self.describe(rhythm, Finding(kind="v-run", start_s=start_s, end_s=end_s))

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        count = len(rhythm.time_s[rhythm.rows(finding.start_s, finding.end_s)])
        return replace(
            finding,
            urgency="critical" if finding.duration_s >= self.critical_s else "abnormal",
            text=f"V run of {count} beats",
            severity=count,
        )
