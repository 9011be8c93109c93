"""What the Rhythm tab plots of each beat."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats, Ints, known_median
from workstation.model.beats import LABELS, Beats, has_label
from workstation_native import Kernels

_C = Kernels(__file__)
_RECENT_BEATS = 8
_LEAST_RANGE_MS = 1500.0
_MOST_RANGE_MS = 5000.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Intervals:
    beats: Beats
    time_s: Floats
    rr_ms: Floats
    previous_ms: Floats
    percent: Floats
    """The interval against the mean of those just before it: an early beat is under 100."""
    label: Ints
    """The place of each beat's label in `LABELS`."""
    shown: Bools
    range_ms: float
    """The charts end here, and longer intervals are drawn at their edge."""

    @classmethod
    def of(cls, analysis: Analysis, only: str = "") -> Self:
        """`only` is a label, or empty for all."""
        rr_ms = np.multiply(analysis.beats.rr_s, 1000, dtype=np.float32)
        known = ~np.isnan(rr_ms)
        label = np.zeros(len(rr_ms), np.uint8)
        for place, name in enumerate(LABELS):
            label += has_label(analysis.beats.label, name) * np.uint8(place)
        _C.percent_of_recent(rr_ms, _RECENT_BEATS, percent := np.empty_like(rr_ms))
        usual_ms = np.nan_to_num(known_median(rr_ms[:: len(rr_ms) // 5000 + 1]))
        longest_ms = np.fmax.reduce(rr_ms, initial=max(_LEAST_RANGE_MS, 1.5 * usual_ms))
        return cls(
            beats=analysis.beats,
            time_s=analysis.beat_times_s,
            rr_ms=rr_ms,
            previous_ms=np.append(np.float32(np.nan), rr_ms[:-1])[: len(rr_ms)],
            percent=percent,
            label=label,
            shown=known & (label == [*LABELS].index(only)) if only else known,
            range_ms=min(1.04 * float(longest_ms), _MOST_RANGE_MS),
        )
