"""Pauses: seconds without a beat."""

from collections.abc import Iterable
from dataclasses import replace

from workstation import Finding, Kind, Rhythm, RhythmMethod, parameter


class Pauses(RhythmMethod):
    """Finds 2 s or more without a beat while a lead is readable."""

    name = "pauses"
    kinds = (Kind(name="pause", title="Pause", plural="Pauses", colour="#2f7fd1", gravity=80),)

    shortest_s: float = parameter(2.0, "The shortest pause", unit="s", low=1.0, high=10.0)
    critical_s: float = parameter(3.0, "A pause this long is critical", unit="s", low=1.0)

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        long = rhythm.beats.rr_s >= self.shortest_s
        for end_s, rr_s in zip(rhythm.time_s[long], rhythm.beats.rr_s[long], strict=True):
            yield self.describe(rhythm, Finding(kind="pause", start_s=end_s - rr_s, end_s=end_s))

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        is_critical = finding.duration_s >= self.critical_s
        return replace(finding, urgency="critical" if is_critical else "abnormal")
