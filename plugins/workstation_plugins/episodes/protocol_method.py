"""What the episode methods share: a reference level in, the protocol's episodes out."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from workstation import EpisodesMethod, Explanation, Focus, StFindings, Trend, parameter
from workstation_plugins.episodes.excursions import Excursion
from workstation_plugins.episodes.explaining import explained
from workstation_plugins.episodes.protocols import PROTOCOLS
from workstation_plugins.episodes.reference import Reference


class ProtocolMethod(EpisodesMethod):
    protocol: str = parameter(
        "esc",
        "What counts as an episode: "
        + "; ".join(f"{name} is {rule.words}" for name, rule in PROTOCOLS.items()),
        choices=tuple(PROTOCOLS),
    )

    @abstractmethod
    def reference(self, trend: Trend, lead: int) -> Reference:
        """Of a lead that has at least one measured point."""

    def counts(self, excursion: Excursion, trend: Trend) -> bool:
        """Whether a stretch that meets the protocol is reported."""
        return True

    def find(self, trend: Trend) -> StFindings:
        measured = np.flatnonzero(~np.isnan(trend.st_uv).all(axis=1)).tolist()
        references = {lead: self.reference(trend, lead) for lead in measured}
        reference_uv = np.full_like(trend.st_uv, np.nan)
        excursions: list[Excursion] = []
        for lead, reference in references.items():
            reference_uv[lead] = reference.uv
            excursions += self._excursions(trend, lead, reference)
        excursions.sort(key=lambda each: each.episode.start_s)
        doubted = [each for each in excursions if not self.counts(each, trend)]
        shifts = [shift for reference in references.values() for shift in reference.shifts]
        spans_s = {reference.span_s for reference in references.values()}
        return StFindings(
            reference_uv=reference_uv,
            episodes=tuple(each.judged() for each in excursions if self.counts(each, trend)),
            set_aside=tuple(replace(each.judged(), reason=each.objection) for each in doubted),
            shifts=tuple(sorted(shifts, key=lambda shift: shift.time_s)),
            reference_s=spans_s.pop() if len(spans_s) == 1 else None,
        )

    def explain(self, trend: Trend, focus: Focus) -> Explanation | None:
        if np.isnan(trend.st_uv[focus.lead]).all():
            return Explanation("This lead has no ST level, so it can have no episode.", ())
        reference = self.reference(trend, focus.lead)
        excursions = self._excursions(trend, focus.lead, reference)
        here = next(
            (e for e in excursions if e.episode.start_s <= focus.time_s <= e.episode.end_s), None
        )
        counts = here is not None and self.counts(here, trend)
        return explained(trend, focus, PROTOCOLS[self.protocol], reference, here, counts)

    def _excursions(self, trend: Trend, lead: int, reference: Reference) -> list[Excursion]:
        deviation_uv = trend.st_uv[lead] - reference.uv
        protocol = PROTOCOLS[self.protocol]
        episodes = protocol.episodes(lead, trend.time_s, deviation_uv)
        return [Excursion.of(episode, protocol, trend, reference.uv) for episode in episodes]
