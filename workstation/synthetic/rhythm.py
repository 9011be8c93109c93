"""When the heart beats, and how long each beat's waves last."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from workstation.model.arrays import Columns, Floats, Ints, Texts
from workstation.synthetic.scenario import (
    Arrhythmia,
    AtrialFibrillation,
    Block,
    Course,
    Ectopic,
    Pause,
    value_at,
)

BREATH_HZ = 0.25
_GRID_HZ = 4
_FIRST_BEAT_S = 0.5
_LAST_BEAT_BEFORE_END_S = 0.25
_VENTRICULAR_QRS_S = 0.15
_SHORTEST_COUPLING_S = 0.28
_RUN_RR_S = 0.4
_SHORTEST_AF_RR_S = 0.32


@dataclass(frozen=True, eq=False)
class Rhythm(Columns):
    time_s: Floats
    """Of the R peak."""
    label: Texts
    form: Ints
    rate_bpm: Floats
    """The underlying rate, without its variability. It sets PR and QT."""
    qrs_s: Floats
    pr_delay_s: Floats
    """How much earlier than usual its P wave comes; NaN for a beat without one."""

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


class _Beat(NamedTuple):
    time_s: float
    label: str = "N"
    form: int = 0
    pr_delay_s: float = 0.0


def make_rhythm(
    duration_s: float,
    rate_bpm: Course,
    variability: float,
    qrs_s: float,
    events: Sequence[Ectopic | Pause],
    arrhythmias: Sequence[Arrhythmia],
    random: np.random.Generator,
) -> tuple[Rhythm, Rhythm]:
    """The beats, and those that a block has dropped, of which only the P waves show."""
    grid_s = np.arange(int(duration_s * _GRID_HZ) + 1) / _GRID_HZ
    sinus_rr_s = _sinus_intervals_s(grid_s, rate_bpm, variability, random)
    fibrillations = [a for a in arrhythmias if isinstance(a, AtrialFibrillation)]
    waiting = deque(sorted(events, key=lambda event: event.time_s))
    beats: list[_Beat] = []
    now_s = _FIRST_BEAT_S
    while now_s < duration_s:
        af = next((af for af in fibrillations if af.start_s <= now_s < af.end_s), None)
        beats.append(_Beat(now_s, pr_delay_s=np.nan if af else 0.0))
        rr_s = _af_interval_s(af, random) if af else float(sinus_rr_s[int(now_s * _GRID_HZ)])
        event = waiting.popleft() if waiting and waiting[0].time_s <= now_s + rr_s else None
        if isinstance(event, Ectopic):
            times_s, now_s = _ectopic_times_s(event, now_s, rr_s)
            beats += [_Beat(time_s, event.label, event.form) for time_s in times_s]
        else:
            now_s += event.duration_s if event else rr_s

    dropped: list[_Beat] = []
    for span in arrhythmias:
        if isinstance(span, AtrialFibrillation):
            continue
        inside = [b for b in beats if span.start_s <= b.time_s < span.end_s]
        beats = [b for b in beats if not span.start_s <= b.time_s < span.end_s]
        if isinstance(span, Block):
            conducted, lost = _blocked(span, inside)
            beats, dropped = beats + conducted, dropped + lost

    def table(rows: list[_Beat]) -> Rhythm:
        rows = sorted(row for row in rows if row.time_s < duration_s - _LAST_BEAT_BEFORE_END_S)
        columns = np.array(rows, list(zip(_Beat._fields, ("f8", "U1", "i8", "f8"), strict=True)))
        time_s, label, form, pr_delay_s = (columns[name].copy() for name in _Beat._fields)
        rates_bpm = value_at(rate_bpm, time_s)
        for af in fibrillations:
            rates_bpm[(af.start_s <= time_s) & (time_s < af.end_s)] = af.rate_bpm
        widths_s = np.where(label == "V", _VENTRICULAR_QRS_S, qrs_s)
        return Rhythm(time_s, label, form, rates_bpm, widths_s, pr_delay_s)

    return table(beats), table(dropped)


def _af_interval_s(af: AtrialFibrillation, random: np.random.Generator) -> float:
    share = random.lognormal(-(af.irregularity**2) / 2, af.irregularity)
    return max(60 / af.rate_bpm * share, _SHORTEST_AF_RR_S)


def _blocked(block: Block, due: list[_Beat]) -> tuple[list[_Beat], list[_Beat]]:
    """The beats that happen in place of those that were due, and those that are dropped."""
    if not block.conducted and due:
        escape_s = 60 / block.escape_bpm
        times_s = np.arange(due[0].time_s + escape_s / 2, block.end_s - escape_s / 3, escape_s)
        return [_Beat(time_s, pr_delay_s=np.nan) for time_s in times_s.tolist()], due
    conducted, dropped = [], []
    for n, one in enumerate(due):
        if (place := n % (block.conducted + block.dropped)) < block.conducted:
            delay_s = place * block.pr_growth_s
            conducted.append(one._replace(time_s=one.time_s + delay_s, pr_delay_s=delay_s))
        else:
            dropped.append(one)
    return conducted, dropped


def _sinus_intervals_s(
    time_s: Floats, rate_bpm: Course, variability: float, random: np.random.Generator
) -> Floats:
    def wave(period_s: float) -> Floats:
        knots_s = np.arange(0, time_s[-1] + period_s, period_s / 2)
        return np.interp(time_s, knots_s, random.standard_normal(len(knots_s)))

    breathing = np.sin(2 * np.pi * BREATH_HZ * time_s)
    swing = 0.8 * breathing + 0.7 * wave(10) + 0.7 * wave(60)
    rr_s = 60 / value_at(rate_bpm, time_s)
    # Vagal tone, and the variability with it, fades as the rate rises.
    return rr_s * (1 + variability * np.minimum(rr_s, 1) ** 1.5 * swing)


def _ectopic_times_s(ectopic: Ectopic, last_s: float, rr_s: float) -> tuple[list[float], float]:
    """The premature beats, and the sinus beat that follows them."""
    coupling_s = max(ectopic.coupling * rr_s, min(_SHORTEST_COUPLING_S, 0.9 * rr_s))
    run_rr_s = 60 / ectopic.rate_bpm if ectopic.rate_bpm else min(_RUN_RR_S, coupling_s)
    times_s = [last_s + coupling_s + n * run_rr_s for n in range(ectopic.count)]
    if ectopic.label == "S":
        return times_s, times_s[-1] + 1.08 * rr_s
    # A ventricular beat does not reset the sinus node, which keeps its own time.
    return times_s, last_s + rr_s * float(np.ceil((times_s[-1] - last_s) / rr_s + 0.7))
