"""The intervals that the sinus node timed."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Beats, Bools, Floats
from workstation_plugins.running import running_median

LONGEST_S = 3.0
"""A longer interval is a pause, even where its neighbours are as long."""
_NEIGHBOURS = 3


@dataclass(frozen=True, eq=False)
class NormalIntervals:
    time_s: Floats
    """Where each ends."""
    nn_ms: Floats
    change_ms: Floats
    """From the interval before it; NaN unless that is a normal one too."""

    @classmethod
    def of(cls, beats: Beats, time_s: Floats, left_out: Bools, largest_ratio: float) -> Self:
        """Those between two N beats that are not `left_out`.

        One that is `largest_ratio` times longer or shorter than its neighbours is dropped as well:
        it holds a missed, a false or a mislabelled beat.
        """
        normal = (beats.label == "N") & ~left_out
        nn_ms = np.where(normal & np.roll(normal, 1), 1000 * beats.rr_s, np.nan)
        rows = np.flatnonzero(np.isfinite(nn_ms))
        if len(rows):
            known_ms = nn_ms[rows].astype(np.float32)
            ratio = known_ms / running_median(known_ms[None], _NEIGHBOURS)[0]
            nn_ms[rows[np.maximum(ratio, 1 / ratio) > largest_ratio]] = np.nan
        nn_ms[beats.rr_s > LONGEST_S] = np.nan
        kept = np.isfinite(nn_ms)
        return cls(time_s[kept], nn_ms[kept], np.diff(nn_ms, prepend=np.nan)[kept])

    @property
    def covered_s(self) -> float:
        return float(self.nn_ms.sum()) / 1000

    def between(self, start_s: float, end_s: float) -> Self:
        rows = slice(*self.time_s.searchsorted([start_s, end_s]))
        return type(self)(self.time_s[rows], self.nn_ms[rows], self.change_ms[rows])
