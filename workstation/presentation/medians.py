"""The median beat at a moment, and the reference beat that it is compared with."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, known_median
from workstation.model.beats import in_commonest_group, trusted_among
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.model.recording import Signal
from workstation.model.trend import Trend
from workstation.pipeline.episodes import course_uv, level_before_uv

BEFORE_S, AFTER_S = 0.3, 0.6
_AFTER_T_S = 0.1
_LONGEST_SPAN_S = 120
_LOOK_BACK_S = 600
_FEWEST_BEATS = 3
_READ_STEP = 1024
_ISO_HALF_WIDTH_S = 0.01
SLOPE_FROM_S = 0.02
"""After J, where the QRS may still be falling."""
HORIZONTAL_MV_S = 0.5
"""A slope up to this, either way, is horizontal."""
_SLOPES = ("upsloping", "horizontal", "downsloping")


@dataclass(frozen=True)
class MedianBeat:
    """Times are from the beat's mark, and levels from its isoelectric point."""

    time_s: Floats
    mv: Floats
    marks_s: dict[str, float]
    centre_s: float
    """Where in the recording it comes from."""

    @property
    def slope_mv_s(self) -> float:
        """Of the ST segment up to the ST point, rounded as it is shown."""
        from_s, to_s = self.marks_s["J"] + SLOPE_FROM_S, self.marks_s["ST"]
        part = (self.time_s >= from_s) & (self.time_s <= to_s)
        if part.sum() < 2 or np.isnan(self.mv[part]).any():
            return math.nan
        return round(float(np.polyfit(self.time_s[part], self.mv[part], 1)[0]), 1)


def beat_and_reference(
    analysis: Analysis, lead: int, time_s: float
) -> tuple[MedianBeat | None, MedianBeat | None]:
    """Throughout an ST finding the reference is one beat, from outside it."""
    beat = beat_around(analysis, lead, time_s)
    if analysis.recording.is_resting:
        return beat, None
    episode = _episode_at(analysis, lead, time_s)
    if episode and level_before_uv(analysis, episode) is not None:
        return beat, beat_around(analysis, lead, episode.start_s - Trend.WINDOW_S)
    span = episode or next(_st_findings_at(analysis, time_s), None)
    span_s = (span.start_s, span.end_s) if span else _window_s(time_s)
    return beat, reference_beat(analysis, lead, *span_s)


def deviation_uv(analysis: Analysis, lead: int, time_s: float) -> float:
    """Between the two beats of `beat_and_reference`. A resting ECG has no reference."""
    point = analysis.trend.point_at(time_s)
    if analysis.recording.is_resting:
        return math.nan
    if episode := _episode_at(analysis, lead, time_s):
        return float(course_uv(analysis, episode, slice(point, point + 1))[0])
    return float(analysis.deviation_uv[lead, point])


def shape_of(analysis: Analysis, lead: int, beat: MedianBeat) -> str:
    """The commonest among its beats. Up, down or horizontal follows the median beat's slope."""
    shape = analysis.st_by_lead(*_window_s(beat.centre_s))[lead].shape
    is_by_slope = shape in _SLOPES and math.isfinite(beat.slope_mv_s)
    return shape_of_slope(beat.slope_mv_s) if is_by_slope else shape


def shape_of_slope(slope_mv_s: float) -> str:
    if abs(slope_mv_s) <= HORIZONTAL_MV_S:
        return "horizontal"
    return "upsloping" if slope_mv_s > 0 else "downsloping"


def median_beat(analysis: Analysis, lead: int, start_s: float, end_s: float) -> MedianBeat | None:
    """Of the trusted beats in a span that have an ST level, as the trend is; None for too few."""
    fs_hz, centre_s = analysis.recording.fs_hz, (start_s + end_s) / 2
    half_s = min(end_s - start_s, _LONGEST_SPAN_S) / 2
    first, last = np.searchsorted(analysis.beat_times_s, (centre_s - half_s, centre_s + half_s))
    rows = np.arange(first, last)
    trusted = trusted_among(analysis.beats, int(first), int(last))
    rows = rows[trusted & np.isfinite(analysis.st.level_uv[lead, rows])]
    if (usual := in_commonest_group(analysis.beats.group[rows])).sum() >= _FEWEST_BEATS:
        rows = rows[usual]
    t_end_s = known_median(analysis.waves.t_end_s[lead, rows])
    after_s = float(np.fmax(AFTER_S, t_end_s + _AFTER_T_S))
    offsets = np.arange(-round(BEFORE_S * fs_hz), round(after_s * fs_hz) + 1)
    samples = analysis.beats.sample[rows, None] + offsets
    whole = (samples[:, 0] >= 0) & (samples[:, -1] < analysis.recording.sample_count)
    rows, samples = rows[whole], samples[whole]
    if len(rows) < _FEWEST_BEATS:
        return None
    marks = {"ISO": analysis.waves.iso_s, "J": analysis.waves.j_s, "ST": analysis.st.point_s}
    at_s = known_median(np.array([mark_s[lead, rows] for mark_s in marks.values()]))
    marks_s = dict(zip(marks, at_s.tolist(), strict=True), T=float(t_end_s))
    time_s = offsets / fs_hz
    flat = np.flatnonzero(np.abs(time_s - marks_s["ISO"]) <= _ISO_HALF_WIDTH_S).tolist()
    starts = tuple(samples[:, 0].tolist())
    mv = _median_mv(analysis.filtered, lead, starts, len(offsets), tuple(flat))
    return MedianBeat(time_s, mv.copy(), marks_s, centre_s)


@lru_cache(maxsize=64)
def _median_mv(
    signal: Signal, lead: int, starts: tuple[int, ...], length: int, flat: tuple[int, ...]
) -> Floats:
    """Kept, since several views show the same beats, and a correction changes few of them."""
    # Rounded out, so that the leads share one read although their beats differ.
    start, stop = starts[0] // _READ_STEP, (starts[-1] + length) // _READ_STEP + 1
    signal_mv = _read(signal, start * _READ_STEP, stop * _READ_STEP)[lead]
    beats_mv = signal_mv[np.add.outer(starts, np.arange(length) - start * _READ_STEP)]
    level_mv = known_median(beats_mv[:, flat] if flat else beats_mv)
    return known_median(beats_mv - level_mv[:, None], axis=0)


@lru_cache(maxsize=2)
def _read(signal: Signal, start: int, stop: int) -> Floats:
    return signal.read(start, stop)


def reference_beat(
    analysis: Analysis, lead: int, start_s: float, end_s: float
) -> MedianBeat | None:
    """From the reference span, or else from where the level was at the moving reference."""
    if span_s := analysis.automatic.st.reference_s:
        return median_beat(analysis, lead, *span_s)
    points = slice(
        *analysis.trend.time_s.searchsorted([start_s - _LOOK_BACK_S, end_s + _LOOK_BACK_S])
    )
    time_s = analysis.trend.time_s[points]
    # Taking the reference level of this moment rules out beats from before an axis shift.
    here_uv = np.interp((start_s + end_s) / 2, time_s, analysis.reference_uv[lead, points])
    off_uv = np.abs(analysis.trend.st_uv[lead, points] - here_uv)
    for near in (time_s < start_s, time_s > end_s):
        if np.isfinite(off_uv[near]).any():
            return beat_around(analysis, lead, time_s[near][np.nanargmin(off_uv[near])])
    return None


def beat_around(analysis: Analysis, lead: int, time_s: float) -> MedianBeat | None:
    return median_beat(analysis, lead, *_window_s(time_s))


def _st_findings_at(analysis: Analysis, time_s: float) -> Iterator[Finding]:
    return (one for one in analysis.findings if one.episodes and _holds(one, time_s))


def _episode_at(analysis: Analysis, lead: int, time_s: float) -> Episode | None:
    episodes = (e for one in _st_findings_at(analysis, time_s) for e in one.episodes)
    return next((e for e in episodes if e.lead == lead and _holds(e, time_s)), None)


def _window_s(time_s: float) -> tuple[float, float]:
    return time_s - Trend.WINDOW_S / 2, time_s + Trend.WINDOW_S / 2


def _holds(span: Episode | Finding, time_s: float) -> bool:
    """With a margin, since the trend's nearest point may lie just outside."""
    return span.start_s - Trend.STEP_S / 2 <= time_s <= span.end_s + Trend.STEP_S / 2
