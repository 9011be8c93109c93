"""The median beat of a span, and its reference beat. The window shows the same ones."""

from dataclasses import dataclass

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, known_median
from workstation.model.beats import in_commonest_group
from workstation.model.trend import Trend

BEFORE_S, AFTER_S = 0.3, 0.6
_AFTER_T_S = 0.1
_LONGEST_SPAN_S = 120
_LOOK_BACK_S = 600
_FEWEST_BEATS = 3
_ISO_HALF_WIDTH_S = 0.01


@dataclass(frozen=True)
class MedianBeat:
    """Times are from the beat's mark, and levels from its isoelectric point."""

    time_s: Floats
    mv: Floats
    marks_s: dict[str, float]
    centre_s: float
    """Where in the recording it comes from."""


def median_beat(analysis: Analysis, lead: int, start_s: float, end_s: float) -> MedianBeat | None:
    """Of the trusted beats in a span that have an ST level, as the trend is; None for too few."""
    fs_hz, centre_s = analysis.recording.fs_hz, (start_s + end_s) / 2
    half_s = min(end_s - start_s, _LONGEST_SPAN_S) / 2
    first, last = np.searchsorted(analysis.beat_times_s, (centre_s - half_s, centre_s + half_s))
    rows = np.arange(first, last)
    trusted = analysis.beats[(before := max(first - 2, 0)) : last + 1].trusted[rows - before]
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
    signal_mv = analysis.filtered.read(int(samples[0, 0]), int(samples[-1, -1]) + 1)[lead]
    beats_mv, time_s = signal_mv[samples - samples[0, 0]], offsets / fs_hz
    marks = {"ISO": analysis.waves.iso_s, "J": analysis.waves.j_s, "ST": analysis.st.point_s}
    marks_s = {name: float(known_median(at_s[lead, rows])) for name, at_s in marks.items()}
    marks_s["T"] = float(t_end_s)
    flat = np.abs(time_s - marks_s["ISO"]) <= _ISO_HALF_WIDTH_S
    level_mv = known_median(beats_mv[:, flat] if flat.any() else beats_mv)
    return MedianBeat(time_s, known_median(beats_mv - level_mv[:, None], axis=0), marks_s, centre_s)


def reference_beat(
    analysis: Analysis, lead: int, start_s: float, end_s: float
) -> MedianBeat | None:
    """From the reference span, or else from where the level was at the moving reference."""
    if span_s := analysis.automatic.st.reference_s:
        return median_beat(analysis, lead, *span_s)
    time_s = analysis.trend.time_s
    # Against the reference here, or a beat from before an axis shift would do as well.
    here_uv = np.interp((start_s + end_s) / 2, time_s, analysis.reference_uv[lead])
    off_uv = np.abs(analysis.trend.st_uv[lead] - here_uv)
    before = (time_s > start_s - _LOOK_BACK_S) & (time_s < start_s)
    after = (time_s > end_s) & (time_s < end_s + _LOOK_BACK_S)
    for near in (before, after):
        if np.isfinite(off_uv[near]).any():
            return beat_around(analysis, lead, time_s[near][np.nanargmin(off_uv[near])])
    return None


def beat_around(analysis: Analysis, lead: int, time_s: float) -> MedianBeat | None:
    return median_beat(analysis, lead, time_s - Trend.WINDOW_S / 2, time_s + Trend.WINDOW_S / 2)
