"""What the experts say of a recording, as beats and as findings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from workstation import Analysis, Finding, Floats, Texts, runs
from workstation.model.arrays import nearest
from workstation.model.beats import SAME_BEAT_S
from workstation.model.events import PAUSE_S, RUN_BEATS
from workstation.model.findings import ST
from workstation.recording.importer import preview_recording
from workstation.scoring.reference import load_reference

_SHORTEST_NOTED_S = {"af": 30.0, "vf": 0.0, "block": 0.0, "paced": 30.0}
_RHYTHMS = (*_SHORTEST_NOTED_S, "v-run", "s-run", "pause")
_WORTH_DRAWING = 4


@dataclass(frozen=True)
class Truth:
    time_s: Floats
    label: Texts
    findings: tuple[Finding, ...]
    """Short AF or pacing may be listed or not, so it is only `possible`."""
    judged: tuple[str, ...] = _RHYTHMS
    """The annotations are silent on the other kinds."""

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

    @classmethod
    def of_st(cls, path: Path) -> Self:
        """Of a Long-Term ST record, which has its episodes by protocol A, and no beats."""
        episodes = load_reference(preview_recording(path), "sta").episodes
        findings = (Finding(kind=ST.name, start_s=e.start_s, end_s=e.end_s) for e in episodes)
        return cls(np.empty(0), np.empty(0, "U1"), tuple(findings), judged=(ST.name,))

    def faults(self, analysis: Analysis) -> Iterator[str]:
        """Where an analysis differs from the experts."""
        for label in "VS":
            if excess := self.excess(analysis, label):
                yield f"the {label} count is out by {excess:+}"
        for missed in self.missed_by(analysis):
            yield f"{missed.kind} at {missed.start_s:.0f} s is missing"
        for false in (one for one in analysis.findings if one.counts and not self.holds(one)):
            yield f"{false.kind} at {false.start_s:.0f} s is false"

    def labels_for(self, analysis: Analysis) -> Texts:
        """What each beat should be; Q for a false one, which then counts as neither V nor S."""
        rows = nearest(self.time_s, analysis.beat_times_s)
        is_real = np.abs(self.time_s[rows] - analysis.beat_times_s) <= SAME_BEAT_S
        return np.where(is_real, self.label[rows], "Q")

    def holds(self, finding: Finding) -> bool:
        """Where the experts are silent, the reader agrees with the program."""
        if finding.kind not in self.judged:
            return finding.urgency != "possible"
        return any(one.kind == finding.kind and meet(one, finding) for one in self.findings)

    def missed_by(self, analysis: Analysis) -> list[Finding]:
        counted = [one for one in analysis.findings if one.counts]
        return [
            true
            for true in self.findings
            if true.counts and not any(f.kind == true.kind and meet(f, true) for f in counted)
        ]

    def af_cut_short(self, analysis: Analysis) -> list[Finding]:
        """If there are too many S beats, the episodes that hold several: AF was found in part."""
        if self.excess(analysis, "S") <= 0:
            return []
        s_beats_s = analysis.beat_times_s[analysis.beats.label == "S"]
        return [
            one
            for one in self.findings
            if one.kind == "af"
            and one.counts
            and np.ptp(s_beats_s.searchsorted([one.start_s, one.end_s])) >= _WORTH_DRAWING
        ]

    def has_beats(self, analysis: Analysis, true: Finding) -> bool:
        """Whether the program has found just the experts' beats there."""
        bounds_s = true.start_s - SAME_BEAT_S, true.end_s + SAME_BEAT_S
        found, known = (
            np.ptp(s.searchsorted(bounds_s)) for s in (analysis.beat_times_s, self.time_s)
        )
        return bool(found == known)

    def excess(self, analysis: Analysis, label: str) -> int:
        """By how many beats a count lies outside 5% of the experts'; negative if under."""
        if not len(self.label):
            return 0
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
