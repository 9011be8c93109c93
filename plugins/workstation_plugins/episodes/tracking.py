"""Deviation from a reference level that follows drift and axis shifts."""

from dataclasses import replace

import numpy as np

from workstation import AxisShift, Floats, Trend, parameter
from workstation_plugins.episodes.course import Course, cheapest_course
from workstation_plugins.episodes.excursions import Excursion
from workstation_plugins.episodes.protocol_method import ProtocolMethod
from workstation_plugins.episodes.protocols import BOUND_UV
from workstation_plugins.episodes.reference import Reference, chosen
from workstation_plugins.episodes.rest import restfulness
from workstation_plugins.episodes.series import during, points, running_mean
from workstation_plugins.episodes.steps import steps_of

_SMOOTHING_S = 605.0


class Tracking(ProtocolMethod):
    """Measures ST deviation from the resting level, which follows slow drift and axis shifts.

    The reference is the steadiest course that explains the ST level at rest. It drifts by 5 µV a
    minute at most, and steps only where the QRS changes suddenly too. A span that you pick
    overrules it: the level of that span is held, and only axis shifts move it.
    """

    name = "tracking"
    version = "6"

    set_aside: bool = parameter(
        True, "Leave out small deviations that look like noise, posture or drift"
    )

    def reference(self, trend: Trend, lead: int) -> Reference:
        st_uv, steps = trend.st_uv[lead], steps_of(trend, lead)
        weight = restfulness(trend, lead)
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

    def counts(self, excursion: Excursion, trend: Trend) -> bool:
        # Against a level that the reviewer chose, it is not for a method to call something drift.
        return not (self.set_aside and excursion.objection and not trend.reference_s)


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
