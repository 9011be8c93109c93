"""The awkward input that every stage method must accept, made from synthetic truth."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self

import numpy as np

from workstation.errors import reason_for
from workstation.model.beats import Beats, StLevels, Waves
from workstation.model.ecg import Ecg
from workstation.pipeline.pieces import rows_between
from workstation.synthetic import TWELVE_LEADS, Ectopic, StEpisode, synthesise


@dataclass(frozen=True, eq=False)
class Case:
    """What the stages before the method would have given it."""

    ecg: Ecg
    beats: Beats
    waves: Waves
    st: StLevels

    def __post_init__(self) -> None:
        self.ecg.mv.flags.writeable = self.ecg.usable.flags.writeable = False

    def part(self, start: int, stop: int) -> Self:
        ecg = self.ecg
        rows = rows_between(self.beats.sample, start, stop)
        beats = self.beats[rows]
        return type(self)(
            replace(ecg, mv=ecg.mv[:, start:stop], usable=ecg.usable[:, start:stop], start=start),
            replace(beats, sample=beats.sample - start),
            self.waves[rows],
            self.st[rows],
        )

    def with_beats(self, count: int) -> Self:
        rows = slice(count)
        return replace(self, beats=self.beats[rows], waves=self.waves[rows], st=self.st[rows])

    def with_gap(self, leads: slice, start: int, stop: int) -> Self:
        mv, usable = self.ecg.mv.copy(), self.ecg.usable.copy()
        mv[leads, start:stop] = np.linspace(mv[leads, start], mv[leads, stop - 1], stop - start).T
        usable[leads, start:stop] = False
        return replace(self, ecg=replace(self.ecg, mv=mv, usable=usable))


@cache
def long_case() -> Case:
    episode = StEpisode(start_s=70, end_s=170, peak_uv=-200)
    return _made(200, ectopics=[Ectopic(time_s=69), Ectopic(time_s=120)], episodes=[episode])


@cache
def awkward_cases() -> dict[str, Case]:
    usual = _made(20)
    count = usual.ecg.sample_count
    unmarked = Waves(*[np.full_like(usual.waves.j_s, np.nan)] * 4)
    unmeasured = StLevels(unmarked.j_s, unmarked.j_s)
    return {
        **{f"{fs_hz} Hz": _made(12, fs_hz=fs_hz) for fs_hz in (100, 128, 360, 2000)},
        "one lead": _made(12, leads=("II",)),
        "twelve leads": _made(12, leads=TWELVE_LEADS),
        "one sample": usual.part(0, 1),
        "two seconds": usual.part(0, usual.ecg.samples(2)),
        "beats on the first and last samples": usual.part(
            int(usual.beats.sample[1]), int(usual.beats.sample[6]) + 1
        ),
        **{f"{beat_count} beats": usual.with_beats(beat_count) for beat_count in range(4)},
        "a flat line": replace(usual, ecg=replace(usual.ecg, mv=usual.ecg.mv * 0)).with_beats(0),
        "a gap in one lead": usual.with_gap(slice(1), count // 3, count // 2),
        "a gap in every lead": usual.with_gap(slice(None), count // 3, count // 2),
        "nothing but a gap": usual.with_gap(slice(None), 0, count).with_beats(0),
        "beats whose waves were not found": replace(usual, waves=unmarked, st=unmeasured),
    }


@contextmanager
def checking(case_name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = error if isinstance(error, AssertionError) else reason_for(error)
        raise AssertionError(f"With {case_name}: {cause}") from error


def _made(duration_s: float, **details: Any) -> Case:
    made = synthesise(duration_s, wander_mv=0.2, muscle_uv=10, mains_uv=30, **details)
    return Case(made.ecg, made.beats, made.waves, made.st)
