"""What the lanes of the trends span from foot to head."""

import math
from collections.abc import Iterable

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats

_RATE_STEP_BPM = 10
_ST_STEP_UV = 50
_LEAST_DEVIATION_UV = 150.0
_MOST_POINTS = 50_000


def rate_limits_bpm(rate_bpm: Floats) -> tuple[int, int]:
    """Always with 60 and 90 bpm, so that a steady rate looks steady."""
    low, high = np.fmin.reduce(rate_bpm, initial=60), np.fmax.reduce(rate_bpm, initial=90)
    return _rounded_out(low, high, _RATE_STEP_BPM)


def deviation_range_uv(analysis: Analysis, start_s: float = 0, end_s: float = math.inf) -> float:
    """One scale for every lead, wide enough for each episode in view and not for a stray point."""
    shown = analysis.deviation_uv[:, slice(*analysis.trend.time_s.searchsorted([start_s, end_s]))]
    size_uv = np.abs(shown[:, :: shown.size // _MOST_POINTS + 1])
    known_uv = size_uv[np.isfinite(size_uv)]
    place = round(0.999 * (len(known_uv) - 1))
    usual_uv = np.partition(known_uv, place)[place] if len(known_uv) else 0.0
    peaks_uv = [
        abs(e.peak_uv)
        for e in analysis.episodes
        if e.status != "rejected" and start_s <= e.peak_s <= end_s
    ]
    largest_uv = np.fmax.reduce([_LEAST_DEVIATION_UV, usual_uv, *peaks_uv])
    return _rounded_out(0, largest_uv, _ST_STEP_UV)[1]


def common_limits_uv(analyses: Iterable[Analysis], lead: int) -> tuple[int, int] | None:
    """One scale for a lead's ST level in several analyses. None if none has measured it."""
    levels_uv = np.concatenate([analysis.trend.st_uv[lead] for analysis in analyses])
    if not len(known_uv := levels_uv[np.isfinite(levels_uv)]):
        return None
    return _rounded_out(known_uv.min(), known_uv.max() + 1, _ST_STEP_UV)


def _rounded_out(low: float, high: float, step: int) -> tuple[int, int]:
    return step * math.floor(low / step), step * math.ceil(high / step)
