"""Each lead's median beat and reference beat at the cursor, for the panels that share them."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from workstation.errors import WorkstationError
from workstation.gui.session import Session
from workstation.model.analysis import Analysis
from workstation.presentation.medians import MedianBeat, beat_and_reference, deviation_uv


@dataclass(frozen=True)
class Pair:
    beat: MedianBeat | None
    reference: MedianBeat | None
    deviation_uv: float


class CursorMedians:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._kept = WeakKeyDictionary[Analysis, tuple[int, dict[int, Pair]]]()
        """For the analysis that is shown and the one that is prepared: a point, and its pairs."""

    def of(self, analysis: Analysis, point: int, lead: int) -> Pair:
        """At a point of the trend."""
        if analysis not in self._kept or self._kept[analysis][0] != point:
            self._kept[analysis] = point, {}
        if lead not in (pairs := self._kept[analysis][1]):
            time_s = float(analysis.trend.time_s[point])
            size_uv = deviation_uv(analysis, lead, time_s)
            try:
                pairs[lead] = Pair(*beat_and_reference(analysis, lead, time_s), size_uv)
            except WorkstationError as error:
                self._session.fail(error)
                return Pair(None, None, size_uv)
        return pairs[lead]
