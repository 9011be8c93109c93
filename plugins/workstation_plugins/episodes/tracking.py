"""Deviation from a reference level that follows drift."""

import numpy as np
import scipy

from workstation import EpisodesMethod, StFindings, Trend, parameter
from workstation_plugins.episodes.protocols import PROTOCOLS
from workstation_plugins.episodes.series import bridged, points


class Tracking(EpisodesMethod):
    """Measures ST deviation from a reference that follows slow drift."""

    name = "tracking"
    protocol: str = parameter("esc", "What counts as an episode", choices=tuple(PROTOCOLS))

    def find(self, trend: Trend) -> StFindings:
        reference_uv = np.full_like(trend.st_uv, np.nan)
        episodes = []
        for lead, st_uv in enumerate(trend.st_uv):
            if np.isnan(st_uv).all():
                continue
            reference_uv[lead] = scipy.ndimage.median_filter(bridged(st_uv), points(7200) + 1)
            deviation_uv = st_uv - reference_uv[lead]
            episodes += PROTOCOLS[self.protocol].episodes(lead, trend.time_s, deviation_uv)
        return StFindings(reference_uv=reference_uv, episodes=tuple(episodes))
