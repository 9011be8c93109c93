"""The reference that follows the resting ST level through drift, posture and conduction."""

from dataclasses import replace

import numpy as np

from workstation import AxisShift, Floats, Trend
from workstation_plugins.episodes.course import Course, cheapest_course
from workstation_plugins.episodes.patterns import Patterns
from workstation_plugins.episodes.protocols import BOUND_UV
from workstation_plugins.episodes.reference import Reference, chosen
from workstation_plugins.episodes.rest import restfulness
from workstation_plugins.episodes.series import during, points, running_mean
from workstation_plugins.episodes.steps import Step, steps_of

_SMOOTHING_S = 605.0


def resting_level(trend: Trend, lead: int, patterns: Patterns, qrs_uv: Floats) -> Reference:
    low_uv, high_uv = patterns.bounds_uv(lead)
    st_uv = trend.st_uv.copy()
    st_uv[lead] = np.where(low_uv == high_uv, st_uv[lead] - low_uv, np.nan)
    if not (low_uv.any() or high_uv.any()) or np.isnan(st_uv[lead]).all():
        return _of_one_pattern(trend, lead, steps_of(trend, lead, qrs_uv))
    alone = replace(trend, st_uv=st_uv)
    # Where a pattern takes over, the change of the QRS is no sign of an axis shift.
    steps = steps_of(alone, lead, qrs_uv)
    steps = [s for s in steps if not np.ptp(low_uv[during(trend, s.start_s, s.end_s)])]
    common = _of_one_pattern(alone, lead, steps)
    # Where patterns mix, any level between theirs is normal.
    conduction_uv = np.clip(np.nan_to_num(trend.st_uv[lead] - common.uv), low_uv, high_uv)
    return replace(
        common,
        uv=common.uv + conduction_uv,
        origin=f"{common.origin}, and differs for each conduction pattern",
        span_s=None,
        conduction_uv=conduction_uv,
    )


def _of_one_pattern(trend: Trend, lead: int, steps: list[Step]) -> Reference:
    st_uv, weight = trend.st_uv[lead], restfulness(trend, lead)
    if not trend.reference_s:
        course = cheapest_course(st_uv, weight, steps)
        origin = "follows the slow drift of the ST level at rest"
        return Reference(
            uv=_smoothed_uv(trend, lead, course), origin=origin, shifts=_shifts(lead, course)
        )
    fixed = chosen(trend, lead, trend.reference_s)
    start_s, end_s = trend.reference_s
    point = min(max(points((start_s + end_s) / 2), 0), len(st_uv) - 1)
    steps = [step for step in steps if not start_s < step.time_s < end_s]
    course = cheapest_course(st_uv, weight, steps, held=(point, float(fixed.uv[0])))
    if not course.steps:
        return fixed
    uv, shifts = _smoothed_uv(trend, lead, course), _shifts(lead, course)
    return replace(fixed, uv=uv, span_s=None, shifts=shifts)


def _smoothed_uv(trend: Trend, lead: int, course: Course) -> Floats:
    """Drift without its stairs, and each step as the ST level itself makes it."""
    steps_uv = np.zeros(len(course.uv))
    for step in course.steps:
        steps_uv[points(step.time_s) :] += step.size_uv
    uv = steps_uv + running_mean(course.uv - steps_uv, points(_SMOOTHING_S))
    for step in course.steps:
        move = during(trend, step.start_s, step.end_s)
        st_uv = trend.st_uv[lead, move]
        followed_uv = np.clip(st_uv, uv[move].min(), uv[move].max())
        uv[move] = np.where(np.isnan(st_uv), uv[move], followed_uv)
    return uv


def _shifts(lead: int, course: Course) -> tuple[AxisShift, ...]:
    return tuple(
        AxisShift(lead=lead, time_s=step.time_s, step_uv=step.size_uv)
        for step in course.steps
        if abs(step.size_uv) >= BOUND_UV
    )
