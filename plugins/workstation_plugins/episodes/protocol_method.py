"""What the episode methods share: a reference level in, the protocol's episodes out."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np

from workstation import Episode, EpisodesMethod, Explanation, Focus, StFindings, Trend, parameter
from workstation_plugins.episodes.excursions import Excursion, excursions_of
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
    critical_elevation_uv: float = parameter(
        200.0, "An elevation of this size is critical", unit="µV", low=50, high=2000
    )
    critical_depression_uv: float = parameter(
        300.0, "A depression of this size is critical", unit="µV", low=50, high=2000
    )

    @property
    def critical_uv(self) -> tuple[float, float]:
        return -self.critical_depression_uv, self.critical_elevation_uv

    @abstractmethod
    def references(self, trend: Trend, leads: Sequence[int]) -> list[Reference]:
        """Of leads that each have at least one measured point."""

    def excursions(self, trend: Trend, lead: int, reference: Reference) -> Iterable[Excursion]:
        """What is listed in a lead: here, every stretch that meets the protocol, all counted."""
        return excursions_of(trend, lead, reference.uv, PROTOCOLS[self.protocol])

    def find(self, trend: Trend) -> StFindings:
        measured = np.flatnonzero(~np.isnan(trend.st_uv).all(axis=1)).tolist()
        references = dict(zip(measured, self.references(trend, measured), strict=True))
        reference_uv = np.full_like(trend.st_uv, np.nan)
        found: list[Episode] = []
        for lead, reference in references.items():
            reference_uv[lead] = reference.uv
            found += (each.episode for each in self.excursions(trend, lead, reference))
        found.sort(key=lambda episode: episode.start_s)
        shifts = [shift for reference in references.values() for shift in reference.shifts]
        spans_s = {reference.span_s for reference in references.values()}
        return StFindings(
            reference_uv=reference_uv,
            episodes=tuple(episode for episode in found if not episode.reason),
            set_aside=tuple(episode for episode in found if episode.reason),
            shifts=tuple(sorted(shifts, key=lambda shift: shift.time_s)),
            reference_s=spans_s.pop() if len(spans_s) == 1 else None,
        )

    def explain(self, trend: Trend, focus: Focus) -> Explanation | None:
        if np.isnan(trend.st_uv[focus.lead]).all():
            return Explanation("This lead has no ST level, so it can have no episode.", ())
        (reference,) = self.references(trend, [focus.lead])
        excursions = self.excursions(trend, focus.lead, reference)
        here = next(
            (e for e in excursions if e.episode.start_s <= focus.time_s <= e.episode.end_s), None
        )
        return explained(trend, focus, PROTOCOLS[self.protocol], reference, here)
