"""An exercise test measured: the rows of its stage table, and ST against heart rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Columns, Floats
from workstation.model.exercise import ExerciseTest, Observation
from workstation.stress.indices import predicted_maximum_bpm
from workstation.stress.phases import WINDOW_S, Phase, phases
from workstation.stress.reading import Reading, read

_MOST_POINTS = 120
"""On one curve of the loop, so that marks dragged hours apart cost no more than a real test."""
_OLDEST_YEARS = 125
"""A file may give 300 or 999 for an age that is withheld, and no rate follows from that."""


@dataclass(frozen=True, eq=False)
class Row:
    phase: Phase
    reading: Reading
    observation: Observation


@dataclass(frozen=True, eq=False)
class StHrCurve(Columns):
    """ST against heart rate, in exercise or in recovery, in order of time."""

    time_s: Floats
    rate_bpm: Floats
    j60_uv: Floats
    """(leads, points)"""

    @classmethod
    def through(cls, points: Sequence[tuple[float, Reading]]) -> Self:
        return cls(
            np.array([time_s for time_s, _ in points]),
            np.array([reading.rate_bpm for _, reading in points]),
            np.column_stack([reading.j60_uv for _, reading in points]),
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Measurements:
    test: ExerciseTest
    lead_names: tuple[str, ...]
    age_years: int | None
    rows: tuple[Row, ...]
    exercise: StHrCurve
    """From rest to the peak."""
    recovery: StHrCurve
    """From the peak on."""

    @property
    def rest(self) -> Row:
        return self.rows[0]

    @property
    def peak(self) -> Row:
        return next(row for row in self.rows if row.phase.kind == "peak")

    @property
    def loop(self) -> StHrCurve:
        return StHrCurve.joined([self.exercise, self.recovery])

    def row(self, name: str) -> Row | None:
        return next((row for row in self.rows if row.phase.name == name), None)

    def percent_of_maximum(self, row: Row) -> float:
        """Of the rate predicted for the patient's age, in whole percent; NaN without an age."""
        if self.age_years is None:
            return math.nan
        return float(np.round(100 * row.reading.rate_bpm / predicted_maximum_bpm(self.age_years)))


_LAST_MEASURED: WeakKeyDictionary[Analysis, Measurements] = WeakKeyDictionary()


def measure(analysis: Analysis, test: ExerciseTest) -> Measurements:
    """The Stress tab, the conclusion and the report's pages all ask, so the answer is kept."""
    if (known := _LAST_MEASURED.get(analysis)) is None or known.test != test:
        known = _LAST_MEASURED[analysis] = _measure(analysis, test)
    return known


def _measure(analysis: Analysis, test: ExerciseTest) -> Measurements:
    typed = {observation.row: observation for observation in test.observations}
    rows = tuple(
        Row(p, read(analysis, p.start_s, p.end_s), typed.get(p.name, Observation(row=p.name)))
        for p in phases(test)
    )

    def points(start_s: float, end_s: float) -> list[tuple[float, Reading]]:
        count = min(int((end_s - start_s) / WINDOW_S), _MOST_POINTS)
        times_s = np.linspace(start_s + WINDOW_S / 2, end_s - WINDOW_S / 2, max(count, 0)).tolist()
        return [(t, read(analysis, t - WINDOW_S / 2, t + WINDOW_S / 2)) for t in times_s]

    rest, peak = ((r.phase.time_s, r.reading) for r in rows if r.phase.kind in ("rest", "peak"))
    age_years = analysis.write_up.patient.age_years
    return Measurements(
        test=test,
        lead_names=analysis.recording.lead_names,
        age_years=None if (age_years or 0) > _OLDEST_YEARS else age_years,
        rows=rows,
        exercise=StHrCurve.through([rest, *points(test.start_s, test.peak_s - WINDOW_S), peak]),
        recovery=StHrCurve.through([peak, *points(test.peak_s, test.end_s)]),
    )
