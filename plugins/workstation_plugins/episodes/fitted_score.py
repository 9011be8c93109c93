"""The default: one score for every stretch of deviation, and nothing hidden."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from workstation import Trend
from workstation_plugins.episodes import causes
from workstation_plugins.episodes.absorbed import absorbed
from workstation_plugins.episodes.excursions import Excursion, excursions_of
from workstation_plugins.episodes.protocols import PROTOCOLS, Protocol
from workstation_plugins.episodes.reference import Reference
from workstation_plugins.episodes.tracking import Tracking

NEAR = Protocol(size_uv=50, hold_s=20, apart_s=30, last_hold_s=10)
"""Every stretch that meets this is scored."""
_LISTED_FROM = 0.2
"""The confidence from which a stretch under the limit is worth a look."""
_LISTED_UV = 75.0
"""The size from which it is, whatever its confidence."""


class FittedScore(Tracking):
    """Weighs each ST deviation with a fitted score, and lists the doubtful ones as possible.

    The reference follows the resting level, and each conduction pattern has its own. Near misses
    are listed as possible, and so is what meets the protocol but is taken for an axis shift.
    """

    name = "fitted-score"
    version = "4"

    def excursions(self, trend: Trend, lead: int, reference: Reference) -> Iterable[Excursion]:
        protocol = PROTOCOLS[self.protocol]
        near = replace(NEAR, apart_s=protocol.apart_s)
        listed = []
        for each in excursions_of(trend, lead, reference.uv, near):
            if each.stretch.meets(protocol):
                listed.append(self.judged(each))
            elif each.stretch.episode.end_s > trend.time_s[-1]:
                listed.append(replace(each, doubt=causes.CUT_OFF))
            elif each.confidence >= _LISTED_FROM or each.stretch.held_uv(NEAR.hold_s) >= _LISTED_UV:
                listed.append(replace(each, doubt=causes.UNDER_THE_LIMIT))
        return chain(listed, absorbed(trend, lead, reference, protocol, listed))
