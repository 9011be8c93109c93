"""An analysis with the verdicts laid again on some clusters of findings, and the others kept."""

from bisect import insort
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from operator import attrgetter

from workstation.model.analysis import Analysis
from workstation.model.beats import Beats
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding, queue_rank
from workstation.review.clusters import Clusters
from workstation.review.corrections import FindingSpan
from workstation.review.findings import rhythm_findings, with_findings
from workstation.review.overlay import Overlay


class ChangedFindings:
    """The rhythm findings come first, since they decide the beats, and ST is read from those."""

    def __init__(
        self, shown: Analysis, overlay: Overlay, changed: Sequence[FindingSpan | Finding]
    ) -> None:
        automatic, verdicts = shown.automatic, overlay.decisions.verdicts
        self._clusters = clusters = Clusters(
            changed,
            chain(automatic.rhythm.findings, automatic.st_by_lead, verdicts.spans),
        )
        self._verdicts = verdicts.within(clusters.inside)
        self.replaced, self.outside = clusters.inside(shown.findings), clusters.outside
        found = replace(
            automatic.rhythm, findings=tuple(clusters.inside(automatic.rhythm.findings))
        )
        beats = self._beats_of_unfound(overlay, found.findings)
        self.of_rhythm = rhythm_findings(shown.recording, found, self._verdicts, beats)

    def merged_into(self, analysis: Analysis) -> tuple[Analysis, tuple[Finding, ...]]:
        """Also the findings that have taken the place of those `replaced`."""
        by_lead = tuple(self._clusters.inside(analysis.automatic.st_by_lead))
        some = replace(analysis, automatic=replace(analysis.automatic, st_by_lead=by_lead))
        some = with_findings(some, self.of_rhythm, self._verdicts)
        findings = self.outside(analysis.findings)
        for finding in some.findings:
            insort(findings, finding, key=partial(queue_rank, kinds=analysis.kinds))
        merged = replace(
            analysis,
            findings=tuple(findings),
            episodes=self._merged(analysis.episodes, some.episodes),
            set_aside=self._merged(analysis.set_aside, some.set_aside),
        )
        return merged, some.findings

    def _merged(self, old: tuple[Episode, ...], new: tuple[Episode, ...]) -> tuple[Episode, ...]:
        kept = [one for one in old if not self._clusters.holds(ST.name, one.start_s)]
        if len(kept) == len(old) and not new:
            return old
        return tuple(sorted([*kept, *new], key=attrgetter("start_s", "lead")))

    def _beats_of_unfound(self, overlay: Overlay, found: Sequence[Finding]) -> Beats:
        """Only a span that no method has found needs the beats, to be measured from."""
        known = {(one.kind, one.start_s, one.end_s) for one in found}
        unfound_s = overlay.stretches(
            (span.start_s - 2, span.end_s + 2)
            for span in self._verdicts.spans
            if span.kind != ST.name and (span.kind, span.start_s, span.end_s) not in known
        )
        samples = (map(overlay.recording.sample_at, stretch) for stretch in unfound_s)
        parts = (replace(overlay, samples=range(first - 1, last + 1)) for first, last in samples)
        return Beats.joined([overlay.labelled[:0], *(part.edited[0] for part in parts)])
