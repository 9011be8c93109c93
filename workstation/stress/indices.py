"""The arithmetic of an exercise test. ST levels are signed: depression is negative."""

import numpy as np

from workstation.model.arrays import Floats

_LEAST_SHARED_BPM = 10.0
_FEWEST_POINTS = 4


def predicted_maximum_bpm(age_years: int) -> int:
    return 220 - age_years


def added_depression_uv(rest_uv: Floats, level_uv: Floats) -> Floats:
    """Beyond rest. Where the resting segment is raised, it counts from the isoelectric level."""
    return np.maximum(np.minimum(rest_uv, 0) - level_uv, 0)


def added_elevation_uv(rest_uv: Floats, level_uv: Floats) -> Floats:
    return added_depression_uv(-rest_uv, -level_uv)


def hysteresis_uv(
    exercise_bpm: Floats, exercise_uv: Floats, recovery_bpm: Floats, recovery_uv: Floats
) -> float:
    """How much more depressed recovery is than exercise, on average over the rates they share.

    NaN when they share too little.
    """
    curves = [_by_rate(exercise_bpm, exercise_uv), _by_rate(recovery_bpm, recovery_uv)]
    if any(len(rate_bpm) < _FEWEST_POINTS for rate_bpm, _ in curves):
        return np.nan
    low_bpm = max(rate_bpm[0] for rate_bpm, _ in curves)
    high_bpm = min(rate_bpm[-1] for rate_bpm, _ in curves)
    if high_bpm - low_bpm < _LEAST_SHARED_BPM:
        return np.nan
    shared_bpm = np.unique(np.clip(np.union1d(curves[0][0], curves[1][0]), low_bpm, high_bpm))
    exercise, recovery = (np.interp(shared_bpm, *curve) for curve in curves)
    return float(np.trapezoid(exercise - recovery, shared_bpm) / (high_bpm - low_bpm))


def duke_score(minutes: float, deviation_mm: float, angina_index: int) -> float:
    return round(minutes - 5 * deviation_mm - 4 * angina_index, 1)


def duke_risk(score: float) -> str:
    return "low" if score >= 5 else "high" if score < -10 else "moderate"


def _by_rate(rate_bpm: Floats, level_uv: Floats) -> tuple[Floats, Floats]:
    """The mean level at each rate, rising."""
    known = np.isfinite(rate_bpm) & np.isfinite(level_uv)
    rates_bpm, which = np.unique(rate_bpm[known], return_inverse=True)
    return rates_bpm, np.bincount(which, level_uv[known]) / np.bincount(which)
