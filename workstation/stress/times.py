"""When an exercise test starts, peaks and ends."""

from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation.model.arrays import known_median
from workstation.model.exercise import ExerciseTest
from workstation.model.trend import Trend
from workstation.stress.protocols import bruce

Mark = Literal["start_s", "peak_s", "end_s"]
MARKS: dict[Mark, str] = {"start_s": "Start", "peak_s": "Peak", "end_s": "End"}

RECOVERY_S = 360.0
SHORTEST_PART_S = 15.0
"""Of exercise, and of recovery."""
_LONGEST_EXERCISE_S = 1800.0
_LEAST_RISE_BPM = 20.0
_SMOOTHING_POINTS = 5
_PLATEAU_BPM = 1.0
_RESTING_SHARE = 0.12
"""A rate in this lowest part of the rise still counts as rest."""
_CLIMB_BPM = 0.7
"""From one point of the trend to the next."""


def propose(trend: Trend, duration_s: float) -> ExerciseTest | None:
    """A Bruce test around the highest rate; None unless the rate climbs to it from rest."""
    known = np.isfinite(trend.rate_bpm)
    if not known.any():
        return None
    time_s, measured_bpm = trend.time_s[known], trend.rate_bpm[known]
    padded = np.pad(measured_bpm, _SMOOTHING_POINTS // 2, "edge")
    rate_bpm = known_median(sliding_window_view(padded, _SMOOTHING_POINTS))

    # The rate stays up until the treadmill stops, so the peak is the end of any plateau.
    peak = int(np.argmax(rate_bpm))
    while peak + 1 < len(time_s) and rate_bpm[peak + 1] >= rate_bpm.max() - _PLATEAU_BPM:
        peak += 1
    first = int(np.searchsorted(time_s, time_s[peak] - _LONGEST_EXERCISE_S))
    before_bpm = rate_bpm[first : peak + 1]
    resting_bpm = np.percentile(before_bpm, 5)
    rise_bpm = rate_bpm[peak] - resting_bpm
    if rise_bpm < _LEAST_RISE_BPM:
        return None
    start = first + np.flatnonzero(before_bpm <= resting_bpm + _RESTING_SHARE * rise_bpm)[-1]
    while start > first and rate_bpm[start - 1] <= rate_bpm[start] - _CLIMB_BPM:
        start -= 1
    # The trend's window shows a rise before it begins.
    return _test(time_s[start] + Trend.STEP_S, time_s[peak], duration_s)


def placeholder(duration_s: float) -> ExerciseTest | None:
    """Marks for the reviewer to drag when none can be proposed; None if there is no room."""
    if duration_s < 4 * SHORTEST_PART_S:
        return None
    span_s = min(duration_s, _LONGEST_EXERCISE_S)
    return _test(0.2 * span_s, 0.6 * span_s, duration_s)


def limits_s(test: ExerciseTest, mark: Mark, duration_s: float) -> tuple[float, float]:
    """How far a mark can move. The peak pushes the end of recovery ahead of it."""
    return {
        "start_s": (0.0, test.peak_s - SHORTEST_PART_S),
        "peak_s": (test.start_s + SHORTEST_PART_S, duration_s),
        "end_s": (min(test.peak_s + SHORTEST_PART_S, duration_s), duration_s),
    }[mark]


def moved(test: ExerciseTest, mark: Mark, time_s: float, duration_s: float) -> ExerciseTest:
    """The test with one mark at a whole second within its limits."""
    low_s, high_s = limits_s(test, mark, duration_s)
    time_s = float(min(max(round(time_s), low_s), high_s))
    if mark == "peak_s":
        end_s = min(max(test.end_s, time_s + SHORTEST_PART_S), duration_s)
        return replace(test, peak_s=time_s, end_s=end_s)
    return replace(test, start_s=time_s) if mark == "start_s" else replace(test, end_s=time_s)


def _test(start_s: float, peak_s: float, duration_s: float) -> ExerciseTest | None:
    start_s, peak_s = float(int(start_s)), float(int(min(peak_s, duration_s)))
    if peak_s - start_s < SHORTEST_PART_S:
        return None
    end_s = min(peak_s + RECOVERY_S, duration_s)
    return ExerciseTest(protocol=bruce(), start_s=start_s, peak_s=peak_s, end_s=end_s)
