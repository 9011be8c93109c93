"""What the experts say of a recording, as beats and as findings."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from workstation import Analysis, Finding, Floats, Texts, runs
from workstation.model.arrays import nearest
from workstation.model.beats import SAME_BEAT_S
from workstation.model.events import PAUSE_S, RUN_BEATS
from workstation.recording.importer import preview_recording
from workstation.scoring.reference import load_reference

_SHORTEST_NOTED_S = {"af": 30.0, "vf": 0.0, "block": 0.0, "paced": 30.0}
JUDGED = (*_SHORTEST_NOTED_S, "v-run", "s-run", "pause")
"""The annotations are silent on the other kinds."""


@dataclass(frozen=True)
class Truth:
    time_s: Floats
    label: Texts
    findings: tuple[Finding, ...]
    """Short AF or pacing may be listed or not, so it is only `possible`."""

    @classmethod
    def of(cls, paths: Sequence[Path]) -> Self:
        """Of records laid end to end."""
        times_s, labels, noted, offset_s = [], [], [], 0.0
        for recording in map(preview_recording, paths):
            reference = load_reference(recording)
            times_s.append(reference.beat_times_s + offset_s)
            labels.append(reference.beat_labels)
            noted += [
                replace(
                    one,
                    start_s=one.start_s + offset_s,
                    end_s=one.end_s + offset_s,
                    urgency="abnormal"
                    if one.duration_s >= _SHORTEST_NOTED_S[one.kind]
                    else "possible",
                )
                for one in reference.rhythms or ()
                if one.kind in _SHORTEST_NOTED_S
            ]
            offset_s += recording.duration_s
        time_s, label = np.concatenate(times_s), np.concatenate(labels)
        for af in (one for one in noted if one.kind == "af"):
            label[(time_s > af.start_s) & (time_s < af.end_s) & (label == "S")] = "N"
        vf = [one for one in noted if one.kind == "vf"]
        of_beats = (f for f in _of_beats(time_s, label) if not any(meet(f, one) for one in vf))
        return cls(time_s, label, (*noted, *of_beats))

    def labels_for(self, analysis: Analysis) -> Texts:
        """What each beat should be; Q for a false one, which then counts as neither V nor S."""
        rows = nearest(self.time_s, analysis.beat_times_s)
        is_real = np.abs(self.time_s[rows] - analysis.beat_times_s) <= SAME_BEAT_S
        return np.where(is_real, self.label[rows], "Q")

    def holds(self, finding: Finding) -> bool:
        """Where the experts are silent, the reader agrees with the program."""
        if finding.kind not in JUDGED:
            return finding.urgency != "possible"
        return any(one.kind == finding.kind and meet(one, finding) for one in self.findings)

    def missed_by(self, analysis: Analysis) -> list[Finding]:
        counted = [one for one in analysis.findings if one.counts]
        return [
            true
            for true in self.findings
            if true.counts and not any(f.kind == true.kind and meet(f, true) for f in counted)
        ]

    def excess(self, analysis: Analysis, label: str) -> int:
        """By how many beats a count lies outside 5% of the experts'; negative if under."""
        true = int((self.label == label).sum())
        off, allowed = analysis.summary.label_counts[label] - true, true // 20
        return off - int(np.clip(off, -allowed, allowed))


def meet(one: Finding, other: Finding) -> bool:
    return min(one.end_s, other.end_s) - max(one.start_s, other.start_s) > SAME_BEAT_S


def _of_beats(time_s: Floats, label: Texts) -> list[Finding]:
    found = [
        Finding(kind="pause", start_s=time_s[n], end_s=time_s[n + 1])
        for n in np.flatnonzero(np.diff(time_s) >= PAUSE_S)
    ]
    for kind, letter in ("v-run", "V"), ("s-run", "S"):
        for first, stop in zip(*runs(label == letter), strict=True):
            if stop - first >= RUN_BEATS:
                found.append(Finding(kind=kind, start_s=time_s[first], end_s=time_s[stop - 1]))
    return found
