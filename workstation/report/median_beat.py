"""An episode's median beat, drawn over the reference beat of its lead."""

from dataclasses import dataclass

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, known_median
from workstation.model.episodes import Episode
from workstation.model.trend import Trend
from workstation.report.ecg_paper import SQUARE_MM, Scale, draw_grid
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ALERT, CAPTION, INK, REFERENCE
from workstation.report.timeline import moment

_MM_PER_S = 50
_GAINS_MM_PER_MV = (20, 10, 5)
_BEFORE_S, _AFTER_S = 0.3, 0.6
_LONGEST_SPAN_S = 120
_LOOK_BACK_S = 600
_FEWEST_BEATS = 3
_ISO_HALF_WIDTH_S = 0.01
WIDTH_MM = round((_BEFORE_S + _AFTER_S) * _MM_PER_S)


@dataclass(frozen=True)
class MedianBeat:
    """Times are from the beat's mark, and levels from its isoelectric point."""

    time_s: Floats
    mv: Floats
    marks_s: dict[str, float]
    centre_s: float
    """Where in the recording it comes from."""


def median_beat(analysis: Analysis, lead: int, start_s: float, end_s: float) -> MedianBeat | None:
    """Of the steady beats in a span that have an ST level, as the trend is; None for too few."""
    fs_hz, centre_s = analysis.recording.fs_hz, (start_s + end_s) / 2
    half_s = min(end_s - start_s, _LONGEST_SPAN_S) / 2
    first, last = np.searchsorted(analysis.beat_times_s, (centre_s - half_s, centre_s + half_s))
    rows = np.arange(first, last)
    rows = rows[analysis.beats.steady[rows] & np.isfinite(analysis.st.level_uv[lead, rows])]
    offsets = np.arange(-round(_BEFORE_S * fs_hz), round(_AFTER_S * fs_hz) + 1)
    samples = analysis.beats.sample[rows, None] + offsets
    whole = (samples[:, 0] >= 0) & (samples[:, -1] < analysis.recording.sample_count)
    rows, samples = rows[whole], samples[whole]
    if len(rows) < _FEWEST_BEATS:
        return None
    signal_mv = analysis.filtered.read(int(samples[0, 0]), int(samples[-1, -1]) + 1)[lead]
    beats_mv, time_s = signal_mv[samples - samples[0, 0]], offsets / fs_hz
    marks = {"ISO": analysis.waves.iso_s, "J": analysis.waves.j_s, "ST": analysis.st.point_s}
    marks_s = {name: float(known_median(at_s[lead, rows])) for name, at_s in marks.items()}
    flat = np.abs(time_s - marks_s["ISO"]) <= _ISO_HALF_WIDTH_S
    level_mv = known_median(beats_mv[:, flat] if flat.any() else beats_mv)
    return MedianBeat(time_s, known_median(beats_mv - level_mv[:, None], axis=0), marks_s, centre_s)


def reference_beat(analysis: Analysis, episode: Episode) -> MedianBeat | None:
    """From the reference span, or else from where the level was at the moving reference."""
    if span_s := analysis.automatic.findings.reference_s:
        return median_beat(analysis, episode.lead, *span_s)
    time_s, off_uv = analysis.trend.time_s, np.abs(analysis.deviation_uv[episode.lead])
    before = (time_s > episode.start_s - _LOOK_BACK_S) & (time_s < episode.start_s)
    after = (time_s > episode.end_s) & (time_s < episode.end_s + _LOOK_BACK_S)
    for near in (before, after):
        if np.isfinite(off_uv[near]).any():
            return _around(analysis, episode.lead, time_s[near][np.nanargmin(off_uv[near])])
    return None


def draw_median_beats(analysis: Analysis, episode: Episode, sheet: Sheet, box: Box) -> None:
    """The box holds whole squares, and two lines of legend below them."""
    peak = _around(analysis, episode.lead, episode.peak_s)
    paper = box.inset(bottom=box.height - SQUARE_MM * ((box.height - 7) // SQUARE_MM))
    if peak is None:
        sheet.text(box.x("center"), box.top + 12, "No median beat: too few", CAPTION, "center")
        sheet.text(box.x("center"), box.top + 15.5, "measured beats at the peak", CAPTION, "center")
        return
    reference = reference_beat(analysis, episode)
    scale = _scale(paper, np.concatenate([beat.mv for beat in (peak, reference) if beat]))
    draw_grid(sheet, paper)
    if reference:
        scale.trace(sheet, reference.time_s, reference.mv, REFERENCE, 0.7)
    scale.trace(sheet, peak.time_s, peak.mv, INK, 1.0)
    for name, at_s in peak.marks_s.items():
        if np.isfinite(at_s):
            x, y = float(scale.x(at_s)), float(scale.y(np.interp(at_s, peak.time_s, peak.mv)))
            sheet.line(x, [y - 1.5, y + 1.5], ALERT, 0.7, within=paper)
            sheet.text(x, paper.bottom - 3.6, name, CAPTION.coloured(ALERT), "center")
    top = paper.bottom + 0.5
    x = box.left + sheet.text(box.left, top, "Peak ", CAPTION.coloured(INK))
    if reference:
        when = moment(analysis.recording, reference.centre_s)
        sheet.text(x, top, f"over reference at {when}", CAPTION.coloured(REFERENCE))
    gains = f"Median beats · {_MM_PER_S} mm/s · {scale.mm_per_mv:g} mm/mV"
    sheet.text(box.left, top + CAPTION.line_mm - 0.3, gains, CAPTION)


def _around(analysis: Analysis, lead: int, time_s: float) -> MedianBeat | None:
    return median_beat(analysis, lead, time_s - Trend.WINDOW_S / 2, time_s + Trend.WINDOW_S / 2)


def _scale(paper: Box, mv: Floats) -> Scale:
    """The greatest gain at which the beats fit, with their level on a line of the grid."""
    low_mv, high_mv = np.fmin.reduce(mv, initial=0), np.fmax.reduce(mv, initial=0)
    fitting = (gain for gain in _GAINS_MM_PER_MV if (high_mv - low_mv) * gain <= paper.height - 1)
    gain = next(fitting, _GAINS_MM_PER_MV[-1])
    level_mm = paper.top + round(paper.height / 2 + gain * (high_mv + low_mv) / 2)
    return Scale(paper, paper.left + _BEFORE_S * _MM_PER_S, level_mm, _MM_PER_S, gain)
