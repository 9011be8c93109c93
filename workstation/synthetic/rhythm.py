"""When the heart beats, and how long each beat's waves last."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workstation.model.arrays import Columns, Floats, Ints, Texts
from workstation.synthetic.script import Course, Ectopic, Pause, follow

BREATH_HZ = 0.25
_GRID_HZ = 4
_FIRST_BEAT_S = 0.5
_LAST_BEAT_BEFORE_END_S = 0.25
_VENTRICULAR_QRS_S = 0.15
_SHORTEST_COUPLING_S = 0.28
_RUN_RR_S = 0.4


@dataclass(frozen=True, eq=False)
class Rhythm(Columns):
    time_s: Floats
    """Of the R peak."""
    label: Texts
    form: Ints
    rate_bpm: Floats
    """The underlying rate, without its variability. It sets PR and QT."""
    qrs_s: Floats

    @property
    def onset_s(self) -> Floats:
        """This and the other bounds count from the R peak."""
        return -0.44 * self.qrs_s

    @property
    def j_s(self) -> Floats:
        return self.onset_s + self.qrs_s

    @property
    def j_to_t_peak_s(self) -> Floats:
        return 0.225 * (60 / self.rate_bpm) ** 0.6

    @property
    def pr_s(self) -> Floats:
        return 0.168 * (60 / self.rate_bpm) ** 0.3

    @property
    def st_point_s(self) -> Floats:
        return self.j_s + np.where(self.rate_bpm > 120, 0.06, 0.08)


def beat(
    duration_s: float,
    rate_bpm: Course,
    variability: float,
    qrs_s: float,
    events: Sequence[Ectopic | Pause],
    random: np.random.Generator,
) -> Rhythm:
    grid_s = np.arange(int(duration_s * _GRID_HZ) + 1) / _GRID_HZ
    sinus_rr_s = _sinus_intervals_s(grid_s, rate_bpm, variability, random)
    waiting = deque(sorted(events, key=lambda event: event.time_s))
    beats: list[tuple[float, str, int]] = []
    now_s = _FIRST_BEAT_S
    while now_s < duration_s:
        beats.append((now_s, "N", 0))
        rr_s = float(sinus_rr_s[int(now_s * _GRID_HZ)])
        event = waiting.popleft() if waiting and waiting[0].time_s <= now_s + rr_s else None
        if isinstance(event, Ectopic):
            times_s, now_s = _ectopic_times_s(event, now_s, rr_s)
            beats += [(time_s, event.label, event.form) for time_s in times_s]
        else:
            now_s += event.duration_s if event else rr_s
    table = np.array(beats, [("time_s", float), ("label", "U1"), ("form", np.int64)])
    table = table[table["time_s"] < duration_s - _LAST_BEAT_BEFORE_END_S]
    time_s, label, form = (table[name].copy() for name in ("time_s", "label", "form"))
    widths_s = np.where(label == "V", _VENTRICULAR_QRS_S, qrs_s)
    return Rhythm(time_s, label, form, follow(rate_bpm, time_s), widths_s)


def _sinus_intervals_s(
    time_s: Floats, rate_bpm: Course, variability: float, random: np.random.Generator
) -> Floats:
    def wave(period_s: float) -> Floats:
        knots_s = np.arange(0, time_s[-1] + period_s, period_s / 2)
        return np.interp(time_s, knots_s, random.standard_normal(len(knots_s)))

    breathing = np.sin(2 * np.pi * BREATH_HZ * time_s)
    swing = 0.8 * breathing + 0.7 * wave(10) + 0.7 * wave(60)
    rr_s = 60 / follow(rate_bpm, time_s)
    # Vagal tone, and the variability with it, fades as the rate rises.
    return rr_s * (1 + variability * np.minimum(rr_s, 1) ** 1.5 * swing)


def _ectopic_times_s(ectopic: Ectopic, last_s: float, rr_s: float) -> tuple[list[float], float]:
    """The premature beats, and the sinus beat that follows them."""
    coupling_s = max(ectopic.coupling * rr_s, min(_SHORTEST_COUPLING_S, 0.9 * rr_s))
    times_s = [last_s + coupling_s + n * min(_RUN_RR_S, coupling_s) for n in range(ectopic.count)]
    if ectopic.label == "S":
        return times_s, times_s[-1] + 1.08 * rr_s
    # A ventricular beat does not reset the sinus node, which keeps its own time.
    return times_s, last_s + rr_s * float(np.ceil((times_s[-1] - last_s) / rr_s + 0.7))
