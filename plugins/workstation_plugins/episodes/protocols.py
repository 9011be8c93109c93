"""The rules that turn ST deviation into episodes."""

from dataclasses import dataclass

import numpy as np

from workstation import Episode, Floats, Trend, runs
from workstation_plugins.episodes.series import bridged, points

BOUND_UV = 50.0
"""An episode starts and ends where the deviation crosses this."""
LONGEST_GAP_S = 120.0
"""An unreadable stretch up to this long does not end an episode that goes on after it."""


@dataclass(frozen=True)
class Protocol:
    size_uv: float
    hold_s: float
    apart_s: float
    last_hold_s: float = np.inf
    """A shorter time that will do for a stretch that the end of the recording cuts off."""

    @property
    def words(self) -> str:
        return f"{self.size_uv:g} µV or more for {self.hold_s:g} s"

    def episodes(self, lead: int, time_s: Floats, deviation_uv: Floats) -> list[Episode]:
        """One lead's episodes, in order of time."""
        found = []
        for sign in (-1, 1):
            size_uv = sign * deviation_uv
            for first, last in self.spans(size_uv):
                peak = first + np.fmax(size_uv[first:last], -np.inf).argmax()
                found.append(
                    Episode(
                        lead=lead,
                        start_s=_crossing_s(time_s, size_uv, first, first - 1),
                        peak_s=float(time_s[peak]),
                        end_s=_crossing_s(time_s, size_uv, last - 1, last),
                        peak_uv=float(deviation_uv[peak]),
                    )
                )
        return sorted(found, key=lambda episode: episode.start_s)

    def spans(self, size_uv: Floats) -> list[list[int]]:
        """The first point, and one past the last, of each episode of positive deviation."""
        if not len(beyond := (size_uv >= BOUND_UV).nonzero()[0]):
            return []
        # Often that is a small part of the recording, and only a gap reaches out from it.
        reach = points(LONGEST_GAP_S) + 2
        skipped = max(beyond[0] - reach, 0)
        size_uv = size_uv[skipped : beyond[-1] + reach]
        line_uv = bridged(size_uv, LONGEST_GAP_S)
        first, last = runs(line_uv >= BOUND_UV)
        apart = first[1:] - last[:-1] >= points(self.apart_s)
        first, last = first[np.append(True, apart)], last[np.append(apart, True)]

        # A gap does not interrupt the hold, but only measured points count towards it.
        measured = np.append(0, np.cumsum(~np.isnan(size_uv)))
        rise, fall = runs(line_uv >= self.size_uv)
        hold_s = np.where(fall == len(size_uv), min(self.last_hold_s, self.hold_s), self.hold_s)
        held = rise[(measured[fall] - measured[rise]) * Trend.STEP_S >= hold_s]
        chosen = held.searchsorted(first) < held.searchsorted(last)
        return (skipped + np.array([first[chosen], last[chosen]])).T.tolist()


PROTOCOLS = {
    "esc": Protocol(size_uv=100, hold_s=30, apart_s=30),
    "ltst-a": Protocol(size_uv=75, hold_s=30, apart_s=30),
    "holter": Protocol(size_uv=100, hold_s=60, apart_s=60),
}


def _crossing_s(time_s: Floats, size_uv: Floats, inside: int, outside: int) -> float:
    """When the deviation crosses the bound between two neighbouring points."""
    if outside == len(size_uv):
        return float(time_s[inside] + Trend.STEP_S / 2)
    if outside >= 0 and size_uv[outside] < BOUND_UV <= size_uv[inside]:
        share = (size_uv[inside] - BOUND_UV) / (size_uv[inside] - size_uv[outside])
        return float(time_s[inside] + (outside - inside) * share * Trend.STEP_S)
    return float(time_s[inside])
