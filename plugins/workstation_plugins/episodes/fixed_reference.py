"""Deviation from one reference level."""

from collections.abc import Sequence

from workstation import Trend
from workstation_plugins.episodes.protocol_method import ProtocolMethod
from workstation_plugins.episodes.reference import Reference, chosen, first_clean


class FixedReference(ProtocolMethod):
    """Measures ST deviation from the first 30 clean seconds, or from a span that you pick.

    Every stretch that meets the protocol is an episode, also one that drift or posture causes.
    """

    name = "fixed-reference"
    version = "9"
    citation = (
        "Taddei A, et al. The European ST-T database: standard for evaluating systems for the "
        "analysis of ST-T changes in ambulatory electrocardiography. Eur Heart J 1992;13:1164-72."
    )

    def references(self, trend: Trend, leads: Sequence[int]) -> list[Reference]:
        if trend.reference_s:
            return [chosen(trend, lead, trend.reference_s) for lead in leads]
        return [first_clean(trend, lead) for lead in leads]
