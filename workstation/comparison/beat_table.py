"""The beats of several analyses, lined up."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, Ints, Texts
from workstation.scoring.beats import match_beats

NO_BEAT = ""


@dataclass(frozen=True, eq=False)
class BeatTable:
    """One row for each beat that any side has."""

    time_s: Floats
    """Rising; by the first side that has the beat."""
    beat: Ints
    """(sides, rows): its index among the side's beats, or -1."""
    label: Texts
    """(sides, rows), or `NO_BEAT`."""
    level_uv: Floats
    """(sides, leads, rows): NaN unless the beat counts towards the side's ST trend."""
    spread_uv: Floats
    """(leads, rows): from the lowest of those levels to the highest."""

    @classmethod
    def of(cls, analyses: Sequence[Analysis]) -> Self:
        time_s, beat = np.empty(0), np.empty((len(analyses), 0), np.int64)
        for side, analysis in enumerate(analyses):
            own_s = analysis.beat_times_s
            rows, matched = match_beats(time_s, own_s)
            beat[side, rows] = matched
            new = np.full((len(analyses), len(own_s) - len(matched)), -1)
            new[side] = np.delete(np.arange(len(own_s)), matched)
            time_s = np.append(time_s, own_s[new[side]])
            order = np.argsort(time_s, kind="stable")
            time_s, beat = time_s[order], np.append(beat, new, axis=1)[:, order]

        label = np.full(beat.shape, NO_BEAT, "U1")
        lead_count = len(analyses[0].recording.leads)
        level_uv = np.full((len(analyses), lead_count, len(time_s)), np.nan, np.float32)
        for side, analysis in enumerate(analyses):
            rows = np.flatnonzero(beat[side] >= 0)
            label[side, rows] = analysis.beats.label[beat[side, rows]]
            rows = rows[analysis.beats.trusted[beat[side, rows]]]
            level_uv[side][:, rows] = analysis.st.level_uv[:, beat[side, rows]]
        spread_uv = np.fmax.reduce(level_uv) - np.fmin.reduce(level_uv)
        return cls(time_s, beat, label, level_uv, spread_uv)

    def rows_between(self, start_s: float, end_s: float) -> slice:
        return slice(self.time_s.searchsorted(start_s), self.time_s.searchsorted(end_s, "right"))
