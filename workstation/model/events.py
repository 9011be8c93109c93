"""Pauses, ventricular runs and the extremes of rate, in the form that `Analysis.events` has."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from workstation.model.findings import Finding
from workstation.model.trend import Trend

PAUSE_S = 2.0
RUN_BEATS = 3


@dataclass(frozen=True, kw_only=True)
class Event:
    kind: Literal["pause", "v-run", "fastest", "slowest"]
    start_s: float
    end_s: float
    rate_bpm: float
    beat_count: int = 0
    """The length of a run."""

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


def events_of(findings: Iterable[Finding], trend: Trend) -> tuple[Event, ...]:
    events = rate_extremes(trend)
    for finding in (finding for finding in findings if finding.counts):
        start_s, end_s = finding.start_s, finding.end_s
        if finding.kind == "pause":
            rate_bpm = 60 / finding.duration_s
            events.append(Event(kind="pause", start_s=start_s, end_s=end_s, rate_bpm=rate_bpm))
        elif finding.kind == "v-run":
            rate_bpm = finding.values.get("rate_bpm", np.nan)
            count = int(finding.values.get("beat_count", 0))
            events.append(
                Event(
                    kind="v-run", start_s=start_s, end_s=end_s, rate_bpm=rate_bpm, beat_count=count
                )
            )
    return tuple(sorted(events, key=lambda event: event.start_s))


def rate_extremes(trend: Trend) -> list[Event]:
    fastest_bpm, slowest_bpm = np.fmax.reduce(trend.rate_bpm), np.fmin.reduce(trend.rate_bpm)
    if np.isnan(fastest_bpm):
        return []

    def at(kind: Literal["fastest", "slowest"], point: np.intp) -> Event:
        time_s, half_s = float(trend.time_s[point]), Trend.WINDOW_S / 2
        rate_bpm = float(trend.rate_bpm[point])
        return Event(
            kind=kind, start_s=max(time_s - half_s, 0), end_s=time_s + half_s, rate_bpm=rate_bpm
        )

    return [
        at("fastest", np.argmax(trend.rate_bpm == fastest_bpm)),
        at("slowest", np.argmax(trend.rate_bpm == slowest_bpm)),
    ]
