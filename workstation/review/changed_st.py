"""The ST episodes that a rhythm without beats has come to cut, or no longer cuts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding
from workstation.review.clusters import Clusters, Stretch
from workstation.review.corrections import FindingSpan
from workstation.review.findings import with_st_measured


class ChangedSt:
    def __init__(self, base: Analysis, changed_s: Iterable[Stretch]) -> None:
        """`changed_s` are the rhythms without beats that have come or gone since `base`."""
        self._automatic, found = base.automatic, base.automatic.st
        changed = [FindingSpan(ST.name, *stretch) for stretch in changed_s]
        episodes = (*found.set_aside, *found.episodes) if changed else ()
        spans = [FindingSpan.of(one, base.recording) for one in episodes]
        self._clusters = Clusters(changed, spans)
        self.spans = self._clusters.inside(spans)
        """Of the episodes that they reach, as those were found."""

    def measured_in(self, shown: Analysis, rhythms: Sequence[Finding]) -> Analysis:
        """With those episodes cut by `rhythms` and read from the trend, the rest as in `base`."""
        automatic, found = self._automatic, self._automatic.st
        if self.spans:
            set_aside, episodes = self._reached(found.set_aside), self._reached(found.episodes)
            few = replace(automatic, st=replace(found, set_aside=set_aside, episodes=episodes))
            new = with_st_measured(replace(shown, automatic=few), rhythms, shown.kinds).automatic
            by_lead = *self._clusters.outside(automatic.st_by_lead), *new.st_by_lead
            automatic = replace(automatic, st_by_lead=by_lead)
        return shown if shown.automatic is automatic else replace(shown, automatic=automatic)

    def _reached(self, episodes: Iterable[Episode]) -> tuple[Episode, ...]:
        return tuple(one for one in episodes if self._clusters.holds(ST.name, one.start_s))
