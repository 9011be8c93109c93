"""Sudden steps of the ST level that come with a change of the QRS: what may be axis shifts.

When the body turns, the heart turns against the electrodes. The whole complex changes within
seconds and then stays, and the QRS, being the larger vector, changes by more than the ST level.
Ischaemia builds up over a minute or more, and does little to the height of the QRS.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Floats, Ints, Trend, known_median
from workstation_plugins.episodes.protocols import LONGEST_GAP_S
from workstation_plugins.shortcuts import sliding

_SMALLEST_UV = 50.0
_LARGEST_UNSEEN_UV = 200.0
# In steps of the beat stack, to either side: the move itself, just beyond it, and well beyond it.
_MOVE, _NEAR, _FAR = 1, 4, 13
_LEAST_SCATTER_UV = 5.0
_NORMAL_SWAY_UV = 20.0
_INJURY_DRAG = 0.5
# Each pair runs from no evidence to full evidence.
_CHANGE_OVER_SCATTER = (1.5, 3.0)
_CHANGE_OVER_STEP = (0.4, 1.0)
_SUDDEN_SHARE = (0.35, 0.65)
_SWAY_SHARE = (0.6, 0.2)
_EFFORT_BPM = (25.0, 10.0)


@dataclass(frozen=True, kw_only=True)
class Step:
    time_s: float
    start_s: float
    end_s: float
    """The move lies between these."""
    size_uv: float
    evidence: float
    """From 0 to 1: how much it looks like a change of posture."""


def steps_of(trend: Trend, lead: int, qrs_uv: Floats) -> list[Step]:
    """In order of time. Unreadable time is skipped, since turning over makes noise.

    `qrs_uv` is the height of the QRS in every lead, at each step of the beat stack.
    """
    stack = trend.stack
    if len(stack) < 2 * _NEAR:
        return []
    st_uv = np.array([np.interp(stack.time_s, trend.time_s, row) for row in trend.st_uv])
    seen = np.flatnonzero(~np.isnan(st_uv[lead] + stack.uv[lead, 0]))
    if len(seen) < 2 * _NEAR:
        return []
    # Row n holds the stack's steps around the edge before seen[n].
    around = sliding_window_view(np.pad(seen, (_FAR, _FAR - 1), "edge"), 2 * _FAR)
    near_uv = _rise(st_uv[lead], around, _MOVE, _NEAR)
    sharpness_uv = np.abs(near_uv + _rise(st_uv[lead], around, 0, _MOVE + 1))
    sharpness_uv[:_NEAR] = sharpness_uv[len(seen) - _NEAR + 1 :] = 0
    is_sharpest = sharpness_uv == sliding(np.pad(sharpness_uv, _NEAR), len(seen)).max(axis=0)
    edges = np.flatnonzero(is_sharpest & (sharpness_uv > 0) & (np.abs(near_uv) >= _SMALLEST_UV))
    edges = edges[np.diff(edges, prepend=-_FAR) > _NEAR]
    size_uv = _rise(st_uv[lead], around[edges], _MOVE, _FAR)
    is_large = np.abs(size_uv) >= _SMALLEST_UV
    around, size_uv = around[edges[is_large]], size_uv[is_large]

    # A fall as the rate rises, or the reverse, is what effort does.
    rate_bpm = np.interp(stack.time_s, trend.time_s, trend.rate_bpm)
    effort_bpm = np.nan_to_num(-np.sign(size_uv) * _rise(rate_bpm, around, _MOVE, _FAR))
    evidence = _graded(effort_bpm, _EFFORT_BPM) * _squareness(st_uv[lead], around, size_uv)
    evidence *= _qrs_evidence(qrs_uv, st_uv, around)
    before_s, after_s = stack.time_s[around[:, [_FAR - 1, _FAR]]].T
    # Behind a long gap nothing shows that a step was sudden, and a large one may be an infarct.
    evidence[(after_s - before_s > LONGEST_GAP_S) & (np.abs(size_uv) > _LARGEST_UNSEEN_UV)] = 0
    reach_s = _MOVE * stack.STEP_S
    return [
        Step(
            time_s=float(before_s[n] + after_s[n]) / 2,
            start_s=float(before_s[n] - reach_s),
            end_s=float(after_s[n] + reach_s),
            size_uv=float(size_uv[n]),
            evidence=float(evidence[n]),
        )
        for n in np.flatnonzero(evidence > 0)
    ]


def _squareness(st_uv: Floats, around: Ints, size_uv: Floats) -> Floats:
    """Whether most of the step is made at once, between two level stretches."""
    sudden = _rise(st_uv, around, 0, _MOVE + 1) / size_uv
    sides_uv = np.array(_sides(st_uv, around, _MOVE, _FAR))
    half_minutes_uv = sliding_window_view(sides_uv, 3, axis=-1)[..., ::3, :].mean(axis=-1)
    sway = (np.ptp(half_minutes_uv, axis=-1).max(axis=0) - _NORMAL_SWAY_UV) / np.abs(size_uv)
    return _graded(sudden, _SUDDEN_SHARE) * _graded(sway, _SWAY_SHARE)


def _qrs_evidence(qrs_uv: Floats, st_uv: Floats, around: Ints) -> Floats:
    """Any lead may show the change: a turn hardly alters the QRS of a lead along its axis."""
    sides_uv = np.array(_sides(qrs_uv, around, _MOVE, _FAR))
    usual_uv = known_median(sides_uv)
    scatter_uv = known_median(np.abs(sides_uv - usual_uv[..., None])).mean(axis=0)
    # An injury current drags the QRS along with the ST segment, so that part is no evidence.
    moved_uv, steps_uv = usual_uv[1] - usual_uv[0], _rise(st_uv, around, _MOVE, _FAR)
    change_uv = np.abs(moved_uv) - _INJURY_DRAG * np.maximum(np.sign(moved_uv) * steps_uv, 0)
    clear = _graded(change_uv / np.maximum(scatter_uv, _LEAST_SCATTER_UV), _CHANGE_OVER_SCATTER)
    large = _graded(change_uv / np.fmax.reduce(np.abs(steps_uv)), _CHANGE_OVER_STEP)
    return np.fmax.reduce(clear * large)


def _graded(values: Floats, none_to_full: tuple[float, float]) -> Floats:
    none, full = none_to_full
    return np.clip((values - none) / (full - none), 0, 1)


def _sides(values: Floats, around: Ints, nearest: int, farthest: int) -> tuple[Floats, Floats]:
    before = around[:, _FAR - farthest : _FAR - nearest]
    return values[..., before], values[..., around[:, _FAR + nearest : _FAR + farthest]]


def _rise(values: Floats, around: Ints, nearest: int, farthest: int) -> Floats:
    before, after = _sides(values, around, nearest, farthest)
    return known_median(after) - known_median(before)
