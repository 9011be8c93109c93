"""What speaks for and against a stretch of deviation that meets the protocol."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workstation import Bools, Episode, Floats, Trend, known_median
from workstation_plugins.episodes.protocols import BOUND_UV, Protocol
from workstation_plugins.episodes.series import during, on_stack, points, running_mean

_SIDE_S = 900.0
_SHORTEST_SIDE_S = 120.0
_STEADY_S = 35.0
_HEIGHT_SHARE = 0.7
"""An excursion is at its height while it has this share of its size."""
_QRS_S = (-0.044, 0.028)
_EARLY_ST_S, _LATE_ST_S = (0.068, 0.092), (0.108, 0.132)

_NOISE_ERRORS = 3.0
_EFFORT_BPM = 15.0
_LARGE_UV = 200.0
"""From this size on, only noise sets an excursion aside."""
_SLIGHT_UV = 125.0
_OPPOSED_SHARE = 0.5
_LONGEST_SPASM_S = 600.0
_FAST_BPM = 100.0
_UPSLOPING_MV_S = 0.5


@dataclass(frozen=True, kw_only=True)
class Excursion:
    """A measure is NaN where the trend cannot give it, and then speaks neither for nor against."""

    episode: Episode
    protocol: Protocol
    size_uv: float
    """The largest deviation that lasts half a minute, without its sign."""
    level_uv: float
    error_uv: float
    prominence_uv: float
    """How far the level stands out from both what precedes and what follows it."""
    qrs_uv: float
    """The change of the mean QRS voltage, positive in the direction of the ST change."""
    slope_mv_s: float
    rate_bpm: float
    rate_rise_bpm: float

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

        def beat_uv(when: Bools) -> Floats:
            return known_median(trend.stack.uv[lead][:, on_stack(trend, time_s[when])])

        beat = beat_uv(height)
        is_calm = np.abs(size_uv) < BOUND_UV
        calm_beat = known_median(np.array([beat_uv(side & is_calm) for side in sides]), axis=0)
        rises_uv = [sign * st_uv[peak] - _low(sign * st_uv[side]) for side in sides]
        early_to_late_ms = 1000 * (_LATE_ST_S[0] - _EARLY_ST_S[0])
        return cls(
            episode=episode,
            protocol=protocol,
            size_uv=float(size_uv[peak]),
            level_uv=float(st_uv[peak]),
            error_uv=float(known_median(trend.error_uv[lead, around][height])),
            prominence_uv=float(np.fmin(*rises_uv)),
            qrs_uv=sign * _mean(trend, beat - calm_beat, _QRS_S),
            slope_mv_s=(_mean(trend, beat, _LATE_ST_S) - _mean(trend, beat, _EARLY_ST_S))
            / early_to_late_ms,
            rate_bpm=float(known_median(rate_bpm[height])),
            rate_rise_bpm=float(known_median(rate_bpm[height])) - _low(rate_bpm),
        )

    @property
    def objection(self) -> str:
        """Why it is probably no episode, as a clause; empty when nothing speaks against it."""
        is_elevation = self.episode.peak_uv > 0
        if self.size_uv - _NOISE_ERRORS * self.error_uv < BOUND_UV:
            return "the beats scatter so widely that noise could explain it"
        if self.size_uv >= _LARGE_UV or self.rate_rise_bpm >= _EFFORT_BPM:
            return ""
        # A secondary change: repolarisation mirrors depolarisation. An injury current instead
        # drags the end of the QRS along with the ST segment.
        if self.qrs_uv < -_OPPOSED_SHARE * self.size_uv:
            return "the QRS moves the opposite way, as with a change of posture or conduction"
        if is_elevation and self.level_uv < BOUND_UV:
            return "a depressed ST segment only returns towards the isoelectric line, at rest"
        if self.size_uv >= _SLIGHT_UV:
            return ""
        if self.prominence_uv < self.protocol.size_uv:
            return "it is slight, comes at rest, and stands out too little from the minutes around"
        if is_elevation and self.episode.duration_s > _LONGEST_SPASM_S:
            return "it is a slight elevation that lingers at rest, as drift does"
        return ""

    @property
    def is_rate_related(self) -> bool:
        """Tachycardia alone lowers the J point and leaves the ST segment upsloping."""
        is_fast = self.rate_bpm >= _FAST_BPM and self.rate_rise_bpm >= _EFFORT_BPM
        return self.episode.peak_uv < 0 and is_fast and self.slope_mv_s >= _UPSLOPING_MV_S

    @property
    def confidence(self) -> float:
        """Grows with the size that is clear of noise and of the surroundings, and with time."""
        clear_uv = np.fmin(self.size_uv, self.prominence_uv) - np.nan_to_num(self.error_uv)
        by_size = 1 - math.exp(-((max(clear_uv, 0) / _SLIGHT_UV) ** 2))
        by_time = 1 - math.exp(-self.episode.duration_s / _STEADY_S)
        return by_size * by_time * (0.5 if self.objection else 1)

    def judged(self) -> Episode:
        return replace(self.episode, confidence=self.confidence, rate_related=self.is_rate_related)


def _mean(trend: Trend, beat_uv: Floats, span_s: tuple[float, float]) -> float:
    return float(beat_uv[slice(*np.searchsorted(trend.stack.OFFSET_S, span_s))].mean())


def _low(values: Floats) -> float:
    """The lower quartile."""
    known = np.sort(values[~np.isnan(values)])
    return float(known[len(known) // 4]) if len(known) >= points(_SHORTEST_SIDE_S) else math.nan
