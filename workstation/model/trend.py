"""The recording's ST level and heart rate on a regular grid of time."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from workstation.model.arrays import Columns, Floats


@dataclass(frozen=True, eq=False)
class BeatStack(Columns):
    """The median trusted beat of every `STEP_S`, against its isoelectric level."""

    STEP_S: ClassVar[float] = 10.0
    OFFSET_S: ClassVar[Floats] = np.arange(-20, 56) * 0.008
    """The times, from the beat's mark, at which each median beat is sampled."""

    uv: Floats
    """(leads, offsets, steps); NaN where a step has too few trusted, readable beats."""

    @property
    def time_s(self) -> Floats:
        return (np.arange(len(self)) + 0.5) * self.STEP_S


@dataclass(frozen=True, kw_only=True, eq=False)
class Trend:
    """Each point stands for the `WINDOW_S` around it, and is NaN when that has too few beats."""

    STEP_S: ClassVar[float] = 5.0
    WINDOW_S: ClassVar[float] = 15.0

    time_s: Floats
    rate_bpm: Floats
    st_uv: Floats
    """(leads, points): the mean of the middle half of the trusted, readable beats' levels.

    Where those beats are conducted in two ways, it is the level of the commoner way.
    """
    error_uv: Floats
    """(leads, points): the standard error of `st_uv`, from the beats' scatter.

    It is widened where they are few, so that twice this holds about 95% of the errors from noise.
    """
    stack: BeatStack
    reference_s: tuple[float, float] | None = None
    """The span to take the reference level from, when the reviewer has chosen one."""

    def point_at(self, time_s: float) -> int:
        """The index of the point that stands for this moment."""
        return min(max(int(time_s / self.STEP_S), 0), len(self.time_s) - 1)
