"""The median beat at a moment, and the reference beat that it is compared with."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, known_median
from workstation.model.beats import in_commonest_group, trusted_among
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.model.recording import Signal
from workstation.model.trend import Trend
from workstation.pipeline.episodes import course_uv, level_before_uv
from workstation.presentation.memo import last_result

BEFORE_S, AFTER_S = 0.3, 0.6
MM_PER_S, GAINS_MM_PER_MV = 50, (20, 10, 5)
"""The paper that one is drawn on. It gets the greatest gain at which it fits."""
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
_MARKS = ("ISO", "J", "ST", "T")
_SLOPES = ("upsloping", "horizontal", "downsloping")


@dataclass(frozen=True, eq=False)
class MedianBeat:
    """Times are from the beat's mark, and levels from its isoelectric point. It is shared."""

    time_s: Floats
    mv: Floats
    marks_s: dict[str, float]
    centre_s: float
    """Where in the recording it comes from."""

    @cached_property
    def slope_mv_s(self) -> float:
        """Of the ST segment up to the ST point, rounded as it is shown."""
        from_s, to_s = self.marks_s["J"] + SLOPE_FROM_S, self.marks_s["ST"]
        part = (self.time_s >= from_s) & (self.time_s <= to_s)
        if part.sum() < 2 or np.isnan(self.mv[part]).any():
            return math.nan
        time_s = self.time_s[part] - self.time_s[part].mean()
        return round(float(time_s @ self.mv[part] / (time_s @ time_s)), 1)


def beat_and_reference(
    analysis: Analysis, lead: int, time_s: float
) -> tuple[MedianBeat | None, MedianBeat | None]:
    """Throughout an ST finding the reference is one beat, from outside it."""
    beat = beat_around(analysis, lead, time_s)
    if analysis.recording.is_resting:
        return beat, None
    findings = _st_findings_at(analysis, time_s)
    episode = _episode_at(findings, lead, time_s)
    if episode and level_before_uv(analysis, episode) is not None:
        return beat, beat_around(analysis, lead, episode.start_s - Trend.WINDOW_S)
    span = episode or next(iter(findings), None)
    span_s = (span.start_s, span.end_s) if span else _window_s(time_s)
    return beat, reference_beat(analysis, lead, *span_s)


def deviation_uv(analysis: Analysis, lead: int, time_s: float) -> float:
    """Between the two beats of `beat_and_reference`. A resting ECG has no reference."""
    point = analysis.trend.point_at(time_s)
    if analysis.recording.is_resting:
        return math.nan
    if episode := _episode_at(_st_findings_at(analysis, time_s), lead, time_s):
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
    span_s = centre_s - half_s, centre_s + half_s
    first, last = analysis.beat_times_s.searchsorted(span_s).tolist()
    trusted = trusted_among(analysis.beats, first, last)
    rows = first + (trusted & np.isfinite(analysis.st.level_uv[lead, first:last])).nonzero()[0]
    if len(usual := rows[in_commonest_group(analysis.beats.group[rows])]) >= _FEWEST_BEATS:
        rows = usual
    t_end_s = float(known_median(analysis.waves.t_end_s[lead][rows]))
    before, after = round(BEFORE_S * fs_hz), round(max(AFTER_S, t_end_s + _AFTER_T_S) * fs_hz)
    samples = analysis.beats.sample[rows]
    whole = (samples >= before) & (samples + after < analysis.recording.sample_count)
    if len(rows := rows[whole]) < _FEWEST_BEATS:
        return None
    marks = analysis.waves.iso_s, analysis.waves.j_s, analysis.st.point_s
    marks_s = *known_median(np.array([mark_s[lead][rows] for mark_s in marks])).tolist(), t_end_s
    beats = tuple(samples[whole].tolist())
    return _median_of(analysis.filtered, fs_hz, lead, beats, (before, after), marks_s, centre_s)


@lru_cache(maxsize=512)
def _median_of(
    signal: Signal,
    fs_hz: float,
    lead: int,
    samples: tuple[int, ...],
    reach: tuple[int, int],
    marks_s: tuple[float, ...],
    centre_s: float,
) -> MedianBeat:
    """Kept, since a correction changes few of them, and the views then need not draw again."""
    offsets = np.arange(-reach[0], reach[1] + 1)
    # Rounded out, so that the leads share one read although their beats differ.
    start = (samples[0] - reach[0]) // _READ_STEP * _READ_STEP
    stop = ((samples[-1] + reach[1]) // _READ_STEP + 1) * _READ_STEP
    beats_mv = _read(signal, start, stop)[lead][np.add.outer(samples, offsets - start)]
    time_s, named_s = offsets / fs_hz, dict(zip(_MARKS, marks_s, strict=True))
    flat = np.abs(time_s - named_s["ISO"]) <= _ISO_HALF_WIDTH_S
    level_mv = known_median(beats_mv[:, flat] if flat.any() else beats_mv)
    mv = known_median(beats_mv - level_mv[:, None], axis=0)
    mv.flags.writeable = False
    return MedianBeat(time_s, mv, named_s, centre_s)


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


def _st_findings_at(analysis: Analysis, time_s: float) -> list[Finding]:
    return [one for one in _st_findings(analysis.findings) if _holds(one, time_s)]


@last_result
def _st_findings(findings: Sequence[Finding]) -> list[Finding]:
    return [one for one in findings if one.episodes]


def _episode_at(findings: list[Finding], lead: int, time_s: float) -> Episode | None:
    episodes = (episode for finding in findings for episode in finding.episodes)
    return next((e for e in episodes if e.lead == lead and _holds(e, time_s)), None)


def _window_s(time_s: float) -> tuple[float, float]:
    return time_s - Trend.WINDOW_S / 2, time_s + Trend.WINDOW_S / 2


def _holds(span: Episode | Finding, time_s: float) -> bool:
    """With a margin, since the trend's nearest point may lie just outside."""
    return span.start_s - Trend.STEP_S / 2 <= time_s <= span.end_s + Trend.STEP_S / 2
