"""When an exercise test starts, peaks and ends."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation.model.arrays import Floats, known_median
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
_PLATEAU_BPM = 6.0
"""At full effort the rate wavers by about this much."""
_KNEE_REACH_S = 45.0
_RESTING_SHARE = 0.12
"""A rate in this lowest part of the rise still counts as rest."""
_CLIMB_BPM = 0.7
"""From one point of the trend to the next."""


def propose(trend: Trend, duration_s: float) -> ExerciseTest | None:
    """A Bruce test that ends where the rate begins to fall; None unless it climbs from rest."""
    time_s, rate_bpm = _smoothed(trend)
    if not len(time_s):
        return None
    peak = _start_of_fall(time_s, rate_bpm)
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


def peak_doubt_s(trend: Trend, test: ExerciseTest) -> float | None:
    """How far off the peak may be: the time that the rate then takes to leave its plateau.

    None if it is never seen to fall.
    """
    time_s, rate_bpm = _smoothed(trend)
    if not len(time_s):
        return None
    plateau_bpm = np.interp(test.peak_s, time_s, rate_bpm) - _PLATEAU_BPM
    fallen_s = time_s[(time_s > test.peak_s) & (time_s <= test.end_s) & (rate_bpm < plateau_bpm)]
    return (
        Trend.STEP_S * math.ceil((fallen_s[0] - test.peak_s) / Trend.STEP_S)
        if len(fallen_s)
        else None
    )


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
        return replace(test, peak_s=time_s, end_s=end_s, is_peak_confirmed=True)
    return replace(test, start_s=time_s) if mark == "start_s" else replace(test, end_s=time_s)


def _smoothed(trend: Trend) -> tuple[Floats, Floats]:
    """The times at which the rate is known, and its running median."""
    known = np.isfinite(trend.rate_bpm)
    if not known.any():
        return np.empty(0), np.empty(0)
    padded = np.pad(trend.rate_bpm[known], _SMOOTHING_POINTS // 2, "edge")
    return trend.time_s[known], known_median(sliding_window_view(padded, _SMOOTHING_POINTS))


def _start_of_fall(time_s: Floats, rate_bpm: Floats) -> int:
    """Exercise goes on past the highest rate for as long as the rate stays near it.

    The end is the knee after which the rate leaves that plateau for good.
    """
    highest = int(np.argmax(rate_bpm))
    soon = time_s <= time_s[highest] + RECOVERY_S
    last = int(np.flatnonzero(soon & (rate_bpm >= rate_bpm[highest] - _PLATEAU_BPM))[-1])
    if last == len(time_s) - 1:
        return last
    near = np.flatnonzero(np.abs(time_s - time_s[last]) <= _KNEE_REACH_S)
    near = near[near >= highest]
    # The knee stands highest over the straight line from the plateau into the fall.
    line_bpm = np.interp(time_s[near], time_s[near[[0, -1]]], rate_bpm[near[[0, -1]]])
    height_bpm = np.round(rate_bpm[near] - line_bpm, 6)
    return int(near[np.argmax(height_bpm[: last - near[0] + 1])])


def _test(start_s: float, peak_s: float, duration_s: float) -> ExerciseTest | None:
    start_s, peak_s = float(int(start_s)), float(int(min(peak_s, duration_s)))
    if peak_s - start_s < SHORTEST_PART_S:
        return None
    end_s = min(peak_s + RECOVERY_S, duration_s)
    return ExerciseTest(
        protocol=bruce(), start_s=start_s, peak_s=peak_s, end_s=end_s, is_peak_confirmed=False
    )
