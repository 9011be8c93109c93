"""The totals of an analysis. A figure that could not be measured is None, never zero."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter

import numpy as np

from workstation.model.arrays import Floats, known_median, runs
from workstation.model.beats import LABELS, Beats, has_label
from workstation.model.episodes import Episode
from workstation.model.events import rate_extremes
from workstation.model.findings import Finding
from workstation.model.lead_st import LeadSt
from workstation.model.recording import Recording
from workstation.model.spans import Spans, covered_before, time_inside_s
from workstation.model.trend import BeatStack, Trend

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
    """Of the ST episodes."""
    st_burden_s: float | None
    """The time inside an episode that was not rejected, in any lead."""
    axis_shift_count: int
    warnings: tuple[str, ...]
    finding_counts: Mapping[str, int] = field(default_factory=dict)
    """By kind, without the rejected and the merely possible."""
    critical_count: int = 0
    possible_count: int = 0
    unreviewed_finding_count: int = 0
    resting_st: tuple[LeadSt, ...] = ()
    """For a recording of 30 s or less, which has no episodes: each lead's ST level and shape."""


@dataclass(frozen=True, kw_only=True)
class BeatTotals:
    """What a summary takes from the beats and the trend, which a verdict leaves as they are."""

    analysable_s: float
    label_counts: Mapping[str, int]
    mean_rate_bpm: float | None
    rates_bpm: Mapping[str, float]
    qrs_s: float | None
    st_measured_s: tuple[float, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class FindingTotals:
    """What a summary takes from the findings, which most edits of beats leave as they are."""

    counted: Counter[str]
    """By kind."""
    waiting: Counter[str]
    """By urgency."""
    critical_count: int
    longest_pause_s: float | None


def finding_totals(findings: Sequence[Finding]) -> FindingTotals:
    alike = Counter(map(attrgetter("kind", "urgency", "status"), findings))
    counted, waiting, critical_count = Counter[str](), Counter[str](), 0
    for (kind, urgency, status), count in alike.items():
        if status != "rejected" and urgency != "possible":
            counted[kind] += count
            critical_count += count * (urgency == "critical")
        if status == "detected":
            waiting[urgency] += count
    pauses_s = [one.duration_s for one in findings if one.kind == "pause" and one.counts]
    return FindingTotals(
        counted=counted,
        waiting=waiting,
        critical_count=critical_count,
        longest_pause_s=max(pauses_s, default=None),
    )


def beat_totals(
    recording: Recording,
    *,
    unreadable: Spans,
    beats: Beats,
    qrs_s: float | None,
    tallest_uv: float,
    trend: Trend,
    deviation_uv: Floats,
) -> BeatTotals:
    lost = _lost_in_all(unreadable, len(recording.leads))
    rr_s = beats.rr_s[~np.isnan(beats.rr_s)]
    counts = {one: int(np.count_nonzero(has_label(beats.label, one))) for one in LABELS}
    return BeatTotals(
        analysable_s=recording.duration_s - lost / recording.fs_hz,
        label_counts=counts,
        mean_rate_bpm=float(60 / rr_s.mean()) if len(rr_s) else None,
        rates_bpm={event.kind: event.rate_bpm for event in rate_extremes(trend)},
        qrs_s=qrs_s,
        st_measured_s=_measured_s(recording, unreadable, deviation_uv),
        warnings=tuple(_warnings(counts, qrs_s, tallest_uv)),
    )


def summarise(
    recording: Recording,
    totals: BeatTotals,
    *,
    found: FindingTotals,
    episodes: Sequence[Episode],
    resting_st: tuple[LeadSt, ...],
    axis_shift_count: int,
    method_warnings: Sequence[str],
) -> Summary:
    standing = [episode for episode in episodes if episode.status != "rejected"]
    st_known = bool(standing) or max(totals.st_measured_s) >= _SHORTEST_EPISODE_S
    beat_count, warnings = sum(totals.label_counts.values()), [*recording.warnings]
    if beat_count and not st_known and not recording.is_resting:
        warnings += ["Too little ST deviation could be measured to find episodes or rule them out."]
    return Summary(
        duration_s=recording.duration_s,
        analysable_s=totals.analysable_s,
        beat_count=beat_count,
        label_counts=totals.label_counts,
        mean_rate_bpm=totals.mean_rate_bpm,
        min_rate_bpm=totals.rates_bpm.get("slowest"),
        max_rate_bpm=totals.rates_bpm.get("fastest"),
        pause_count=found.counted["pause"],
        longest_pause_s=found.longest_pause_s,
        v_run_count=found.counted["v-run"],
        qrs_duration_s=totals.qrs_s,
        st_measured_s=totals.st_measured_s,
        episode_count=len(standing) if st_known else None,
        rejected_count=len(episodes) - len(standing),
        unreviewed_count=sum(episode.status == "detected" for episode in standing),
        st_burden_s=time_inside_s(standing) if st_known else None,
        axis_shift_count=axis_shift_count,
        warnings=(*warnings, *totals.warnings, *method_warnings),
        resting_st=resting_st,
        finding_counts=dict(found.counted),
        critical_count=found.critical_count,
        possible_count=found.waiting["possible"],
        unreviewed_finding_count=found.waiting.total(),
    )


def usual_qrs_s(beats: Beats, onset_s: Floats, j_s: Floats) -> float | None:
    normal = np.flatnonzero(has_label(beats.label, "N"))
    some = normal[:: len(normal) // 2000 + 1]
    duration_s = float(known_median((j_s[:, some] - onset_s[:, some]).ravel()))
    return None if math.isnan(duration_s) else duration_s


def tallest_qrs_uv(recording: Recording, stack: BeatStack) -> float:
    """The usual height in the calibrated lead where it is largest."""
    height_uv = known_median(np.ptp(stack.uv[..., :: len(stack) // 200 + 1], axis=1))
    height_uv = height_uv[[lead.calibrated for lead in recording.leads]]
    return float(np.fmax.reduce(height_uv, initial=np.nan))


def _measured_s(recording: Recording, unreadable: Spans, deviation_uv: Floats) -> tuple[float, ...]:
    """A trend point stands only for the readable part of its step."""
    step, measured_s = Trend.STEP_S * recording.fs_hz, []
    for lead, known in enumerate(np.isfinite(deviation_uv)):
        first, stop = runs(known)
        ends = np.where(stop == len(known), recording.sample_count, stop * step)
        edges = np.array([first * step, ends])
        before, after = edges - covered_before(unreadable, lead, edges)
        measured_s.append(float((after - before).sum()) / recording.fs_hz)
    return tuple(measured_s)


@lru_cache(maxsize=2)
def _lost_in_all(unreadable: Spans, lead_count: int) -> int:
    starts, stops = unreadable.covered_in_all(lead_count)
    return int((stops - starts).sum())


def _warnings(
    label_counts: Mapping[str, int], qrs_s: float | None, tallest_uv: float
) -> Iterable[str]:
    if not (beat_count := sum(label_counts.values())):
        yield "No usable signal: no beats were found."
        return
    if qrs_s is not None and qrs_s >= WIDE_QRS_S:
        yield f"The QRS is {qrs_s * 1000:.0f} ms wide: ST figures are unreliable from 120 ms."
    if (share := label_counts["Q"] / beat_count) >= _MOSTLY_UNCLASSIFIED:
        yield f"{share:.0%} of beats are paced or unclassified: ST figures are unreliable."
    if tallest_uv < _PLAUSIBLE_QRS_UV[0] or tallest_uv > _PLAUSIBLE_QRS_UV[1]:
        tallest_mv = tallest_uv / 1000
        yield f"The tallest QRS is {tallest_mv:.3g} mV, which is implausible: check the unit."
