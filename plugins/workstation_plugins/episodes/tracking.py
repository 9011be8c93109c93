"""Deviation from a reference level that follows drift and axis shifts."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from workstation import Trend, parameter
from workstation_plugins.episodes.excursions import Excursion
from workstation_plugins.episodes.median_beats import qrs_heights_uv
from workstation_plugins.episodes.patterns import patterns_of
from workstation_plugins.episodes.protocol_method import ProtocolMethod
from workstation_plugins.episodes.reference import Reference
from workstation_plugins.episodes.resting_level import resting_level


class Tracking(ProtocolMethod):
    """Measures ST deviation from the resting level, which follows slow drift and axis shifts.

    The reference is the steadiest course that explains the ST level at rest. It drifts by 5 µV a
    minute at most, and steps only where the QRS changes suddenly too. Each conduction pattern has
    its own. A span that you pick overrules the drift: the level of that span is held.
    """

    name = "tracking"
    version = "10"

    set_aside: bool = parameter(
        True, "List a deviation that looks like noise, posture or drift as only possible"
    )

    def references(self, trend: Trend, leads: Sequence[int]) -> list[Reference]:
        patterns, qrs_uv = patterns_of(trend), qrs_heights_uv(trend)
        return [resting_level(trend, lead, patterns, qrs_uv) for lead in leads]

    def excursions(self, trend: Trend, lead: int, reference: Reference) -> Iterable[Excursion]:
        return [self.judged(each) for each in super().excursions(trend, lead, reference)]

    def judged(self, excursion: Excursion) -> Excursion:
        """Of a stretch that meets the protocol."""
        # Against a level that the reviewer chose, it is not for a method to call something drift.
        if not self.set_aside or excursion.stretch.trend.reference_s:
            return excursion
        return replace(excursion, doubt=excursion.objection)
