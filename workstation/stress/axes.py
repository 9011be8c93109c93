"""What the charts of an exercise test span, in the window and on paper alike."""

import numpy as np

from workstation.model.arrays import Floats
from workstation.model.exercise import ExerciseTest

_WHOLE_UP_TO_S = 2700.0
_MARGIN_S = 300.0
_LEAST_RANGE_BPM = 30.0
_LEAST_ST_MM = 1.1


def span_s(test: ExerciseTest, duration_s: float) -> tuple[float, float]:
    """A short recording whole, and of a long one the test with its surroundings."""
    if duration_s <= _WHOLE_UP_TO_S:
        return 0.0, duration_s
    return max(test.start_s - _MARGIN_S, 0.0), min(test.end_s + _MARGIN_S, duration_s)


def rate_limits_bpm(rate_bpm: Floats) -> tuple[float, float]:
    known = rate_bpm[np.isfinite(rate_bpm)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (60.0, 120.0)
    margin = max((_LEAST_RANGE_BPM - (high - low)) / 2, 3.0)
    return low - margin, high + margin


def st_limits_mm(level_mm: Floats) -> tuple[float, float]:
    """Always with 1 mm either way, so that noise is never magnified into a finding."""
    low = np.fmin.reduce(1.1 * level_mm, initial=-_LEAST_ST_MM)
    return float(low), float(np.fmax.reduce(1.1 * level_mm, initial=_LEAST_ST_MM))
