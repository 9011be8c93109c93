"""Signs of a good ST reading that need no reference: it is steady, and no filter has moved it."""

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.beats import SAME_BEAT_S
from workstation.pipeline.pieces import Feed, beats_in

_STRETCH_S = 300.0
_MOST_STRETCHES = 12
_FEWEST_BEATS = 60
_WHOLE_BEAT_S = 1.0


def scatter_uv(analysis: Analysis) -> float | None:
    """The median change of the ST level from one trusted beat to the next, over all leads."""
    trusted = analysis.beats.trusted
    change_uv = np.abs(np.diff(analysis.st.level_uv)[:, trusted[1:] & trusted[:-1]])
    known_uv = change_uv[np.isfinite(change_uv)]
    return float(np.median(known_uv)) if len(known_uv) else None


def distortion_uv(analysis: Analysis) -> float | None:
    """How far the filters move the ST level, on average over leads and time.

    Wander is not in step with the heart, so it cancels in the mean of five minutes' beats. What
    is left between the recorded and the filtered signal is the filters' own doing.
    """
    duration_s = analysis.recording.duration_s
    count = min(max(int(duration_s / _STRETCH_S), 1), _MOST_STRETCHES)
    means_uv = []
    for start_s in np.linspace(0, duration_s, count, endpoint=False).tolist():
        change_uv = _changes_uv(analysis, start_s, start_s + _STRETCH_S)[1]
        is_enough = np.isfinite(change_uv).sum(axis=1) >= _FEWEST_BEATS
        means_uv += np.nanmean(change_uv[is_enough], axis=1).tolist()
    return float(np.abs(means_uv).mean()) if means_uv else None


def moved_uv(analysis: Analysis, lead: int, start_s: float, end_s: float) -> float | None:
    """The mean change that the filters make to the ST level of a span's beats, wander and all."""
    times_s, change_uv = _changes_uv(analysis, start_s - _WHOLE_BEAT_S, end_s + _WHOLE_BEAT_S)
    inside = (times_s >= start_s - SAME_BEAT_S) & (times_s <= end_s + SAME_BEAT_S)
    known_uv = change_uv[lead, inside & np.isfinite(change_uv[lead])]
    return float(known_uv.mean()) if len(known_uv) else None


def _changes_uv(analysis: Analysis, start_s: float, end_s: float) -> tuple[Floats, Floats]:
    """The times of a span's beats, and for each lead their filtered less their recorded level."""
    recording = analysis.recording
    bounds = recording.sample_at(start_s), recording.sample_at(end_s)
    levels_uv = []
    for signal in analysis.filtered, recording.signal:
        ecg = Feed(recording, signal, analysis.unreadable).between(*bounds)
        rows, beats = beats_in(ecg, analysis.beats)
        iso_uv = ecg.level_uv(beats.sample, analysis.waves.iso_s[:, rows])
        levels_uv.append(ecg.level_uv(beats.sample, analysis.st.point_s[:, rows]) - iso_uv)
    counts = beats.trusted & np.isfinite(analysis.st.level_uv[:, rows])
    return analysis.beat_times_s[rows], np.where(counts, levels_uv[0] - levels_uv[1], np.nan)
