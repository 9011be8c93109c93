"""What speaks for and against a stretch of deviation that meets the protocol."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workstation import Episode, Floats, Trend, known_median
from workstation_plugins.episodes.median_beats import qrs_change_uv, st_slope_mv_s
from workstation_plugins.episodes.protocols import BOUND_UV, Protocol
from workstation_plugins.episodes.rest import effort_bpm
from workstation_plugins.episodes.series import during, points, running_mean

_SIDE_S = 900.0
_SHORTEST_SIDE_S = 120.0
_STEADY_S = 25.0
_EDGE_S = 15.0
_HEIGHT_SHARE = 0.7
"""An excursion is at its height while it has this share of its size."""

_NOISE_ERRORS = 3.0
_EFFORT_BPM = 20.0
_LARGE_UV = 200.0
_SLIGHT_UV = 125.0
_LONGEST_SPASM_S = 600.0
_SHORTEST_POSTURE_S = 240.0
_SUDDEN_SHARE = 0.7
_SWITCHED_SHARE = 0.5
_FAST_BPM = 100.0
_UPSLOPING_MV_S = 0.5
_DEEP_UV = -150.0
"""A level this low is suspect even when it slopes upwards."""


@dataclass(frozen=True, kw_only=True)
class Excursion:
    """A measure is NaN where the trend cannot give it, and then speaks neither for nor against."""

    episode: Episode
    protocol: Protocol
    size_uv: float
    """The largest mean deviation over `_STEADY_S`, without its sign."""
    level_uv: float
    error_uv: float
    prominence_uv: float
    """How far the level stands out from both what precedes and what follows it."""
    edges_uv: tuple[float, float]
    """How much of it comes at once at its start, and goes at once at its end."""
    qrs_uv: float
    """The change in the height of the QRS, positive in the direction of the ST change."""
    slope_mv_s: float
    rate_bpm: float
    rate_rise_bpm: float
    """Over the calm rate around. It counts the minutes before, for ischaemia in recovery."""

    @classmethod
    def of(cls, episode: Episode, protocol: Protocol, trend: Trend, reference_uv: Floats) -> Self:
        lead, sign = episode.lead, math.copysign(1, episode.peak_uv)
        around = during(trend, episode.start_s - _SIDE_S, episode.end_s + _SIDE_S)
        time_s, rate_bpm = trend.time_s[around], trend.rate_bpm[around]
        st_uv = running_mean(trend.st_uv[lead, around], points(_STEADY_S))
        size_uv = sign * (st_uv - reference_uv[around])
        sides = time_s < episode.start_s, time_s > episode.end_s
        inside_uv = np.where(sides[0] | sides[1], np.nan, size_uv)
        peak = np.nanargmax(inside_uv)
        height = inside_uv >= min(_HEIGHT_SHARE * size_uv[peak], size_uv[peak])
        calm_s = [time_s[side & (np.abs(size_uv) < BOUND_UV)] for side in sides]

        rises_uv = [sign * st_uv[peak] - _low(sign * st_uv[side]) for side in sides]
        start_uv, end_uv = (_step_uv(trend, lead, s) for s in (episode.start_s, episode.end_s))
        return cls(
            episode=episode,
            protocol=protocol,
            size_uv=float(size_uv[peak]),
            level_uv=float(st_uv[peak]),
            error_uv=float(known_median(trend.error_uv[lead, around][height])),
            prominence_uv=float(np.fmin(*rises_uv)),
            edges_uv=(sign * start_uv, -sign * end_uv),
            qrs_uv=sign * qrs_change_uv(trend, lead, time_s[height], calm_s),
            slope_mv_s=st_slope_mv_s(trend, lead, time_s[height]),
            rate_bpm=float(known_median(rate_bpm[height])),
            rate_rise_bpm=float(np.median(effort_bpm(rate_bpm)[height])) - _low(rate_bpm),
        )

    @property
    def objection(self) -> str:
        """Why it is probably no episode, as a clause; empty when nothing speaks against it."""
        is_elevation, duration_s = self.episode.peak_uv > 0, self.episode.duration_s
        if self.size_uv - _NOISE_ERRORS * self.error_uv < BOUND_UV:
            return "the beats scatter so widely that noise could explain it"
        # Repolarisation mirrors depolarisation, whereas an injury current drags the QRS along.
        is_secondary = self.qrs_uv < -self.size_uv
        if is_secondary and np.minimum(*self.edges_uv) > _SWITCHED_SHARE * self.size_uv:
            return "it switches on and off with the QRS, as with an intermittent conduction block"
        if self.size_uv >= _LARGE_UV or self.rate_rise_bpm >= _EFFORT_BPM:
            return ""
        if is_secondary:
            return "the QRS moves the opposite way, as with a change of posture or conduction"
        if is_elevation and self.level_uv < BOUND_UV:
            return "a depressed ST segment only returns towards the isoelectric line, at rest"
        if self.size_uv >= _SLIGHT_UV:
            return ""
        if self.prominence_uv < self.protocol.size_uv:
            return "it is slight, comes at rest, and stands out too little from the minutes around"
        if is_elevation and duration_s > _LONGEST_SPASM_S:
            return "it is a slight elevation that lingers at rest, as drift does"
        is_sudden = np.fmax(*self.edges_uv) > _SUDDEN_SHARE * self.size_uv
        if is_sudden and duration_s > _SHORTEST_POSTURE_S:
            return "it is slight, and comes or goes at once at rest, as with a change of posture"
        return ""

    @property
    def is_rate_related(self) -> bool:
        """Tachycardia alone lowers the J point and leaves the ST segment upsloping."""
        is_fast = self.rate_bpm >= _FAST_BPM and self.rate_rise_bpm >= _EFFORT_BPM
        is_shallow = self.episode.peak_uv < 0 and self.level_uv > _DEEP_UV
        return is_fast and is_shallow and self.slope_mv_s >= _UPSLOPING_MV_S

    @property
    def confidence(self) -> float:
        """Grows with the size that is clear of noise and of the surroundings, and with time."""
        clear_uv = np.fmin(self.size_uv, self.prominence_uv) - np.nan_to_num(self.error_uv)
        by_size = 1 - math.exp(-((max(clear_uv, 0) / _SLIGHT_UV) ** 2))
        by_time = 1 - math.exp(-self.episode.duration_s / self.protocol.hold_s)
        return by_size * by_time * (0.5 if self.objection else 1)

    def judged(self) -> Episode:
        return replace(self.episode, confidence=self.confidence, rate_related=self.is_rate_related)


def _step_uv(trend: Trend, lead: int, time_s: float) -> float:
    before_uv = trend.st_uv[lead, during(trend, time_s - _EDGE_S, time_s)]
    after_uv = trend.st_uv[lead, during(trend, time_s, time_s + _EDGE_S)]
    return float(known_median(after_uv) - known_median(before_uv))


def _low(values: Floats) -> float:
    """The lower quartile."""
    known = np.sort(values[~np.isnan(values)])
    return float(known[len(known) // 4]) if len(known) >= points(_SHORTEST_SIDE_S) else math.nan
