"""The stages that see the whole recording at once: ST episodes, and the named measurements."""

from dataclasses import fields
from functools import partial

import msgspec
import numpy as np

from workstation.cache import store
from workstation.errors import PluginError
from workstation.model.analysis import Analysis
from workstation.model.episodes import AxisShift, Episode, StFindings
from workstation.model.measurements import Measurement
from workstation.model.summary import Summary
from workstation.model.trend import Trend
from workstation.pipeline.runner import Runner, packed
from workstation.pipeline.stages import STAGES

_Episodes = tuple[Episode, ...]
_LISTS = msgspec.msgpack.Decoder(
    tuple[_Episodes, _Episodes, tuple[AxisShift, ...], tuple[float, float] | None]
)
_COURSES = ("course_s", "course")
_TOTALS = frozenset(field.name for field in fields(Summary))


def found_episodes(runner: Runner, trend: Trend, given: str) -> StFindings:
    """`given` stands for the corrections that the trend has taken in."""

    def find() -> store.Arrays:
        runner.progress(STAGES["episodes"].step, 0.0)
        found = runner.calls.find(trend, runner.recording.duration_s)
        lists = (found.episodes, found.set_aside, found.shifts, found.reference_s)
        return {"reference_uv": found.reference_uv, "lists": packed(lists)}

    arrays = runner.cached_for("episodes", given, find)
    episodes, set_aside, shifts, reference_s = _LISTS.decode(arrays["lists"].data)
    return StFindings(
        reference_uv=arrays["reference_uv"],
        episodes=episodes,
        set_aside=set_aside,
        shifts=shifts,
        reference_s=reference_s,
    )


def named_measurements(runner: Runner, analysis: Analysis, given: str) -> tuple[Measurement, ...]:
    def measure(slot: str) -> store.Arrays:
        runner.progress(STAGES["measurements"].step, 0.0)
        made = runner.calls.measure_whole(slot, analysis)
        facts = [{k: v for k, v in vars(one).items() if k not in _COURSES} for one in made]
        courses = {str(n): np.array([one.course_s, one.course]) for n, one in enumerate(made)}
        return {"facts": packed(facts), **courses}

    named: dict[str, Measurement] = {}
    # A measurement may read the ST shapes, or the recording's clock, too.
    given = store.key_of(given, runner.keys["all"], str(analysis.recording.started))
    for method in runner.calls.pipeline.methods["measurements"]:
        slot = f"measurements.{method.name}"
        arrays = runner.cached_for(slot, given, partial(measure, slot))
        for n, facts in enumerate(msgspec.msgpack.decode(arrays["facts"].data)):
            if facts["name"] in named or facts["name"] in _TOTALS:
                taken = f"gives {facts['name']}, which is a name that is already taken"
                raise PluginError(f"The measurements method {method.name} {taken}")
            course_s, course = arrays[str(n)]
            named[facts["name"]] = Measurement(**facts, course_s=course_s, course=course)
    return tuple(named.values())
