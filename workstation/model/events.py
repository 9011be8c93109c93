"""Rhythm events, derived from the beats."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from workstation.model.arrays import Floats, runs
from workstation.model.beats import Beats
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


def rhythm_events(beats: Beats, time_s: Floats, trend: Trend) -> tuple[Event, ...]:
    events = [*_pauses(beats, time_s), *_ventricular_runs(beats, time_s), *_rate_extremes(trend)]
    return tuple(sorted(events, key=lambda event: event.start_s))


def _pauses(beats: Beats, time_s: Floats) -> list[Event]:
    long = beats.rr_s >= PAUSE_S
    return [
        Event(kind="pause", start_s=end_s - rr_s, end_s=end_s, rate_bpm=60 / rr_s)
        for end_s, rr_s in zip(time_s[long].tolist(), beats.rr_s[long].tolist(), strict=True)
    ]


def _ventricular_runs(beats: Beats, time_s: Floats) -> list[Event]:
    ventricular = beats.label == "V"
    first, last = runs(ventricular[:-1] & ventricular[1:] & ~np.isnan(beats.rr_s[1:]))
    long = last - first + 1 >= RUN_BEATS
    return [
        Event(
            kind="v-run",
            start_s=float(time_s[a]),
            end_s=float(time_s[b]),
            rate_bpm=float(60 * (b - a) / (time_s[b] - time_s[a])),
            beat_count=int(b - a + 1),
        )
        for a, b in zip(first[long], last[long], strict=True)
    ]


def _rate_extremes(trend: Trend) -> list[Event]:
    if np.isnan(trend.rate_bpm).all():
        return []

    def at(kind: Literal["fastest", "slowest"], point: np.intp) -> Event:
        time_s, half_s = float(trend.time_s[point]), Trend.WINDOW_S / 2
        rate_bpm = float(trend.rate_bpm[point])
        return Event(
            kind=kind, start_s=max(time_s - half_s, 0), end_s=time_s + half_s, rate_bpm=rate_bpm
        )

    return [
        at("fastest", np.nanargmax(trend.rate_bpm)),
        at("slowest", np.nanargmin(trend.rate_bpm)),
    ]
