"""The totals of an analysis. A figure that could not be measured is None, never zero."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from workstation.model.arrays import known_median
from workstation.model.beats import LABELS
from workstation.model.episodes import Episode
from workstation.model.trend import Trend

if TYPE_CHECKING:
    from workstation.model.analysis import Analysis

WIDE_QRS_S = 0.12
_SHORTEST_EPISODE_S = 30.0
_MOSTLY_UNCLASSIFIED = 0.2
_PLAUSIBLE_QRS_UV = (100.0, 10_000.0)


@dataclass(frozen=True, kw_only=True)
class Summary:
    duration_s: float
    analysable_s: float
    """The time for which at least one lead can be read."""
    beat_count: int
    label_counts: Mapping[str, int]
    mean_rate_bpm: float | None
    min_rate_bpm: float | None
    max_rate_bpm: float | None
    pause_count: int
    longest_pause_s: float | None
    v_run_count: int
    qrs_duration_s: float | None
    st_measured_s: tuple[float, ...]
    """For each lead, the time for which there is an ST deviation."""
    episode_count: int | None
    """Without the rejected ones."""
    rejected_count: int
    unreviewed_count: int
    st_burden_s: float | None
    """The time inside an episode that was not rejected, in any lead."""
    axis_shift_count: int
    warnings: tuple[str, ...]


def summarise(analysis: "Analysis") -> Summary:
    recording, beats = analysis.recording, analysis.beats
    starts, stops = analysis.unreadable.covered_in_all(len(recording.leads))
    rr_s = beats.rr_s[~np.isnan(beats.rr_s)]
    rates = {event.kind: event.rate_bpm for event in analysis.events}
    pauses_s = [event.duration_s for event in analysis.events if event.kind == "pause"]
    standing = [episode for episode in analysis.episodes if episode.status != "rejected"]
    measured_s = np.isfinite(analysis.deviation_uv).sum(axis=1) * Trend.STEP_S
    st_known = bool(standing) or bool((measured_s >= _SHORTEST_EPISODE_S).any())
    qrs_s = _qrs_duration_s(analysis)
    return Summary(
        duration_s=recording.duration_s,
        analysable_s=recording.duration_s - float((stops - starts).sum()) / recording.fs_hz,
        beat_count=len(beats),
        label_counts={label: int(np.count_nonzero(beats.label == label)) for label in LABELS},
        mean_rate_bpm=float(60 / rr_s.mean()) if len(rr_s) else None,
        min_rate_bpm=rates.get("slowest"),
        max_rate_bpm=rates.get("fastest"),
        pause_count=len(pauses_s),
        longest_pause_s=max(pauses_s, default=None),
        v_run_count=sum(event.kind == "v-run" for event in analysis.events),
        qrs_duration_s=qrs_s,
        st_measured_s=tuple(np.minimum(measured_s, recording.duration_s).tolist()),
        episode_count=len(standing) if st_known else None,
        rejected_count=len(analysis.episodes) - len(standing),
        unreviewed_count=sum(episode.status == "detected" for episode in standing),
        st_burden_s=time_inside_s(standing) if st_known else None,
        axis_shift_count=len(analysis.shifts),
        warnings=(*recording.warnings, *_warnings(analysis, qrs_s, st_known)),
    )


def time_inside_s(
    episodes: Iterable[Episode], start_s: float = 0.0, end_s: float = math.inf
) -> float:
    """How much of a span the episodes cover, counting overlaps once."""
    total_s, reached_s = 0.0, start_s
    for episode in sorted(episodes, key=lambda episode: episode.start_s):
        total_s += max(min(episode.end_s, end_s) - max(episode.start_s, reached_s), 0.0)
        reached_s = max(reached_s, episode.end_s)
    return total_s


def _qrs_duration_s(analysis: "Analysis") -> float | None:
    normal = np.flatnonzero(analysis.beats.label == "N")
    waves = analysis.waves[normal[:: len(normal) // 2000 + 1]]
    duration_s = float(known_median((waves.j_s - waves.onset_s).ravel()))
    return None if math.isnan(duration_s) else duration_s


def _warnings(analysis: "Analysis", qrs_s: float | None, st_known: bool) -> Iterable[str]:
    if not len(analysis.beats):
        yield "No usable signal: no beats were found."
        return
    if not st_known:
        yield "Too little ST deviation could be measured to find episodes or rule them out."
    if qrs_s is not None and qrs_s >= WIDE_QRS_S:
        yield f"The QRS is {qrs_s * 1000:.0f} ms wide: ST figures are unreliable from 120 ms."
    if (share := np.mean(analysis.beats.label == "Q")) >= _MOSTLY_UNCLASSIFIED:
        yield f"{share:.0%} of beats are paced or unclassified: ST figures are unreliable."
    yield from _amplitude_warnings(analysis)


def _amplitude_warnings(analysis: "Analysis") -> Iterable[str]:
    stack = analysis.trend.stack
    height_uv = known_median(np.ptp(stack.uv[..., :: len(stack) // 200 + 1], axis=1))
    height_uv = height_uv[[lead.calibrated for lead in analysis.recording.leads]]
    tallest_uv = np.fmax.reduce(height_uv, initial=np.nan)
    if tallest_uv < _PLAUSIBLE_QRS_UV[0] or tallest_uv > _PLAUSIBLE_QRS_UV[1]:
        tallest_mv = tallest_uv / 1000
        yield f"The tallest QRS is {tallest_mv:.3g} mV, which is implausible: check the unit."
