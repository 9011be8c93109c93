"""A recording's times: by the clock when its start is known."""

import math

from workstation import wording
from workstation.model.recording import Recording

HOUR_S = 3600
DAY_S = 24 * HOUR_S
_TICK_STEPS_S = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(HOUR_S * hours for hours in (1, 2, 3, 6, 12)),
    *(DAY_S * days for days in (1, 2, 7, 14)),
)


def moment(recording: Recording, time_s: float, *, seconds: bool = True) -> str:
    """With the day, when the recording passes the same time of day twice."""
    day = recording.duration_s > DAY_S
    return wording.clock(recording.started, time_s, day=day, seconds=seconds)


def kind_of_time(recording: Recording) -> str:
    return "time of day" if recording.started is not None else "time from the start"


def round_times_s(recording: Recording, start_s: float, end_s: float, step_s: int) -> list[float]:
    """The times in a span at which the clock shows a multiple of the step."""
    offset_s = wording.time_of_day_s(recording.started)
    first, last = math.ceil((start_s + offset_s) / step_s), math.floor((end_s + offset_s) / step_s)
    return [n * step_s - offset_s for n in range(first, last + 1)]


def ticks(recording: Recording, start_s: float, end_s: float, most: float) -> dict[float, str]:
    """Round times for an axis, with their labels."""
    started, day = recording.started, end_s - start_s > DAY_S * 1.25
    least_s = (end_s - start_s) / most * (1.5 if day else 1)  # a label with a day is wider
    step_s = next((s for s in _TICK_STEPS_S if s >= least_s), _TICK_STEPS_S[-1])
    # Elapsed "0:10" could be ten seconds or ten minutes.
    seconds = step_s < 60 or (started is None and step_s < HOUR_S)
    return {
        time_s: wording.clock(started, time_s, day=day, seconds=seconds)
        for time_s in round_times_s(recording, start_s, end_s, step_s)
    }
