"""The measures of an episode, whether a method found it or the reviewer drew it."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats
from workstation.model.episodes import Episode
from workstation.model.trend import Trend

_BEFORE_S = 600.0
_CALM_PERCENT = 25
_SAME_UV = 50.0
_ST_LAG_S = 60.0
"""The ST level lags the heart rate, so the rate may peak before an episode starts."""


def described(analysis: Analysis, episodes: Iterable[Episode]) -> tuple[Episode, ...]:
    trusted = analysis.beats.trusted
    return tuple(_shaped(analysis, trusted, _measured(analysis, episode)) for episode in episodes)


def level_before_uv(analysis: Analysis, episode: Episode) -> float | None:
    """The level that its peak is measured from, where that is not the reference level.

    The reference follows what looks like an axis shift, so the deviation there is near zero.
    """
    trend = analysis.trend
    if math.isnan(episode.peak_uv):
        return None
    at_peak = episode.lead, trend.point_at(episode.peak_s)
    deviation_uv = trend.st_uv[at_peak] - analysis.reference_uv[at_peak]
    if abs(episode.peak_uv) - abs(deviation_uv) > _SAME_UV:
        return float(trend.st_uv[at_peak] - episode.peak_uv)
    return None


def course_uv(analysis: Analysis, episode: Episode, points: slice) -> Floats:
    """The ST deviation in its lead, measured from the same level as its peak."""
    level_uv = level_before_uv(analysis, episode)
    from_uv = analysis.reference_uv[episode.lead, points] if level_uv is None else level_uv
    return analysis.trend.st_uv[episode.lead, points] - from_uv


def _measured(analysis: Analysis, episode: Episode) -> Episode:
    trend = analysis.trend
    # Each point's share of the episode, so that bounds between the points count as they are.
    points = _between(trend.time_s, episode.start_s, episode.end_s, Trend.STEP_S / 2)
    time_s = trend.time_s[points]
    inside_s = np.minimum(time_s + Trend.STEP_S / 2, episode.end_s)
    inside_s -= np.maximum(time_s - Trend.STEP_S / 2, episode.start_s)
    deviation_uv = course_uv(analysis, episode, points)
    known = np.isfinite(deviation_uv)
    peak_s, peak_uv = episode.peak_s, episode.peak_uv
    if math.isnan(peak_uv) and known.any():
        peak = np.nanargmax(np.abs(deviation_uv))
        peak_s = float(np.clip(time_s[peak], episode.start_s, episode.end_s))
        peak_uv = float(deviation_uv[peak])
    before_bpm = _rates_bpm(trend, episode.start_s - _BEFORE_S, episode.start_s)
    during_bpm = _rates_bpm(trend, episode.start_s - _ST_LAG_S, episode.end_s)
    return replace(
        episode,
        peak_s=peak_s,
        peak_uv=peak_uv,
        onset_rate_bpm=_rate_at(trend, episode.start_s),
        peak_rate_bpm=_rate_at(trend, peak_s),
        rate_before_bpm=_percentile(before_bpm, _CALM_PERCENT),
        highest_rate_bpm=_percentile(during_bpm, 100),
        area_uv_s=float(np.abs(deviation_uv[known]) @ inside_s[known]) if known.any() else math.nan,
    )


def _shaped(analysis: Analysis, trusted: Bools, episode: Episode) -> Episode:
    rows = _between(analysis.beat_times_s, episode.start_s, episode.end_s, 0.0)
    counts = Counter(analysis.shapes.utf8[episode.lead, rows][trusted[rows]].tolist())
    del counts[b""]
    total = counts.total()
    shares = {shape.decode(): count / total for shape, count in counts.most_common()}
    return replace(episode, shape=episode.shape or next(iter(shares), ""), shape_shares=shares)


def _between(time_s: Floats, start_s: float, end_s: float, reach_s: float) -> slice:
    return slice(
        time_s.searchsorted(start_s - reach_s, "right"), time_s.searchsorted(end_s + reach_s)
    )


def _rate_at(trend: Trend, time_s: float) -> float:
    return float(trend.rate_bpm[trend.point_at(time_s)])


def _rates_bpm(trend: Trend, start_s: float, end_s: float) -> Floats:
    rate_bpm = trend.rate_bpm[_between(trend.time_s, start_s, end_s, Trend.STEP_S / 2)]
    return rate_bpm[~np.isnan(rate_bpm)]


def _percentile(values: Floats, percent: float) -> float:
    """As `np.percentile`, which takes ten times as long over so few values."""
    if not (count := len(values)):
        return math.nan
    return float(np.interp(percent / 100 * (count - 1), np.arange(count), np.sort(values)))
