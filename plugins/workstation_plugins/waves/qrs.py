"""The marks around the QRS of each median beat, before they are steadied."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation import Floats
from workstation_plugins.waves import bounds
from workstation_plugins.waves.averaging import MedianBeats
from workstation_plugins.waves.isoelectric import isoelectric_cost, isoelectric_s
from workstation_plugins.waves.j_point import j_point_s

ONSET_SHARE = 0.13
J_SHARE = 0.05
"""Low, so that the slow S wave after a tall R still counts as QRS."""
DELTA_FROM_S = 0.04
"""A steep part that begins this long after the isoelectric point has a delta wave before it."""
_ISO_TO_STEEP_S, _ISO_TO_ONSET_S = (0.004, 0.035, 0.05), (0.004, 0.035, 0.02)


@dataclass(frozen=True, eq=False)
class Qrs:
    """Each time is NaN where no QRS stands out."""

    medians: MedianBeats
    onset_share: float = ONSET_SHARE
    j_share: float = J_SHARE

    @cached_property
    def activity(self) -> bounds.Activity:
        return bounds.Activity.of(self.medians.mv)

    @cached_property
    def steep(self) -> bounds.Bound:
        """Where the leads begin to move fast."""
        return bounds.bound(self.activity, bounds.ONSET, self.onset_share)

    @cached_property
    def iso_cost(self) -> Floats:
        medians = self.medians
        return isoelectric_cost(medians.mv, self.activity, self.steep.time_s, medians.last_rr_s)

    @cached_property
    def iso_s(self) -> Floats:
        return np.where(np.isnan(self.steep.time_s), np.nan, isoelectric_s(self.iso_cost))

    @property
    def iso_to_steep_s(self) -> Floats:
        return self.steep.time_s - self.iso_s

    @property
    def onset_s(self) -> Floats:
        """Where the steep part begins, but never on the P wave, and before any delta wave."""
        return self.iso_s + np.interp(self.iso_to_steep_s, _ISO_TO_STEEP_S, _ISO_TO_ONSET_S)

    @cached_property
    def j_s(self) -> Floats:
        return j_point_s(self.medians.mv, self.activity, self.iso_s, self.j_share)
