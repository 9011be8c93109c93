"""Deviation from one reference level."""

import numpy as np

from workstation import EpisodesMethod, StFindings, Trend, known_median, parameter
from workstation_plugins.episodes.protocols import PROTOCOLS
from workstation_plugins.episodes.series import points


class FixedReference(EpisodesMethod):
    """Measures ST deviation from the first 30 clean seconds, or from a span that you pick."""

    name = "fixed-reference"
    protocol: str = parameter("esc", "What counts as an episode", choices=tuple(PROTOCOLS))

    def find(self, trend: Trend) -> StFindings:
        reference_uv = np.full_like(trend.st_uv, np.nan)
        episodes = []
        for lead, st_uv in enumerate(trend.st_uv):
            reference_uv[lead] = known_median(st_uv[~np.isnan(st_uv)][: points(30)])
            deviation_uv = st_uv - reference_uv[lead]
            episodes += PROTOCOLS[self.protocol].episodes(lead, trend.time_s, deviation_uv)
        return StFindings(reference_uv=reference_uv, episodes=tuple(episodes))
