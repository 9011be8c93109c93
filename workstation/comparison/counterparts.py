"""Finding one analysis's episode or finding among another's."""

from collections.abc import Iterable, Sequence

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.beats import SAME_BEAT_S
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.model.spans import time_inside_s
from workstation.scoring.episodes import matched_episodes


def counterparts(episode: Episode, others: Iterable[Episode]) -> list[Episode]:
    """Those that match it as EC57 has it, the closest first. An elevation is no depression."""
    touching = [
        other
        for other in others
        if other.lead == episode.lead
        and other.start_s < episode.end_s
        and other.end_s > episode.start_s
        and not other.peak_uv * episode.peak_uv < 0
    ]
    if not touching or not matched_episodes([episode], touching)[0]:
        return []
    return sorted(touching, key=lambda other: -_likeness(episode, other))


def of_rhythm(analysis: Analysis) -> list[Finding]:
    """Its findings without ST, which is compared lead by lead."""
    return [one for one in analysis.findings if not one.episodes]


class FindingIndex:
    """A day may have thousands of findings, and each is looked up among the other side's."""

    def __init__(self, findings: Iterable[Finding] = ()) -> None:
        self.findings = list(findings)
        self._kind = np.array([one.kind for one in self.findings], np.str_)
        self._start_s = np.array([one.start_s for one in self.findings])
        self._end_s = np.array([one.end_s for one in self.findings])

    def overlapping(self, finding: Finding) -> list[Finding]:
        """Those of its kind. Neighbouring pauses share a beat, and do not overlap."""
        reach_s = min(SAME_BEAT_S, finding.duration_s / 4)
        near = (self._start_s < finding.end_s - reach_s) & (self._end_s > finding.start_s + reach_s)
        return [self.findings[n] for n in np.flatnonzero(near & (self._kind == finding.kind))]


def covers(some: Sequence[Finding], finding: Finding) -> bool:
    """Whether together they cover half of it."""
    return time_inside_s(some, finding.start_s, finding.end_s) >= finding.duration_s / 2


def _likeness(one: Episode, other: Episode) -> float:
    shared_s = min(one.end_s, other.end_s) - max(one.start_s, other.start_s)
    return shared_s / (one.duration_s + other.duration_s - shared_s)
