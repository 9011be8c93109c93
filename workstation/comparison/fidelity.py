"""Signs of a good ST reading that need no reference: it is steady, and no filter has moved it."""

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, known_median
from workstation.model.recording import Signal
from workstation.pipeline.pieces import Feed, beats_in

_STRETCH_S = 60.0
_MOST_STRETCHES = 30
_FEWEST_BEATS = 10


def scatter_uv(analysis: Analysis) -> float | None:
    """The median change of the ST level from one steady beat to the next, over all leads."""
    steady = analysis.beats.steady
    change_uv = np.abs(np.diff(analysis.st.level_uv)[:, steady[1:] & steady[:-1]])
    known_uv = change_uv[np.isfinite(change_uv)]
    return float(np.median(known_uv)) if len(known_uv) else None


def distortion_uv(analysis: Analysis) -> float | None:
    """How far the filters move the ST level of a usual beat, on average over leads and time.

    Wander is not in step with the heart, so it cancels in the median of a minute's beats. What
    is left between the recorded and the filtered signal is the filters' own doing.
    """
    duration_s = analysis.recording.duration_s
    count = min(max(int(duration_s / _STRETCH_S), 1), _MOST_STRETCHES)
    moved_uv = []
    for start_s in np.linspace(0, duration_s, count, endpoint=False).tolist():
        change_uv = _levels_uv(analysis, analysis.filtered, start_s)
        change_uv -= _levels_uv(analysis, analysis.recording.signal, start_s)
        is_enough = np.isfinite(change_uv).sum(axis=1) >= _FEWEST_BEATS
        moved_uv += known_median(change_uv[is_enough]).tolist()
    return float(np.abs(moved_uv).mean()) if moved_uv else None


def _levels_uv(analysis: Analysis, signal: Signal, start_s: float) -> Floats:
    """(leads, beats): a signal's ST levels at the analysis's marks, where the analysis has one."""
    recording = analysis.recording
    bounds = recording.sample_at(start_s), recording.sample_at(start_s + _STRETCH_S)
    ecg = Feed(recording, signal, analysis.unreadable).between(*bounds)
    rows, beats = beats_in(ecg, analysis.beats)
    level_uv = ecg.level_uv(beats.sample, analysis.st.point_s[:, rows])
    level_uv -= ecg.level_uv(beats.sample, analysis.waves.iso_s[:, rows])
    return np.where(beats.steady & np.isfinite(analysis.st.level_uv[:, rows]), level_uv, np.nan)
