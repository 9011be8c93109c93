"""Each lead's median beat and reference beat at the cursor, for the panels that share them."""

from dataclasses import dataclass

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
        self._place: tuple[Analysis, int] | None = None
        self._pairs: dict[int, Pair] = {}

    def of(self, analysis: Analysis, point: int, lead: int) -> Pair:
        """At a point of the trend."""
        if (analysis, point) != self._place:
            self._place, self._pairs = (analysis, point), {}
        if lead not in self._pairs:
            time_s = float(analysis.trend.time_s[point])
            size_uv = deviation_uv(analysis, lead, time_s)
            try:
                self._pairs[lead] = Pair(*beat_and_reference(analysis, lead, time_s), size_uv)
            except WorkstationError as error:
                self._session.fail(error)
                return Pair(None, None, size_uv)
        return self._pairs[lead]
