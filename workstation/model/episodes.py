"""ST episodes and axis shifts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from workstation.model.arrays import Floats

Status = Literal["detected", "confirmed", "changed", "added", "rejected"]


@dataclass(frozen=True, kw_only=True)
class Episode:
    lead: int
    start_s: float
    peak_s: float
    end_s: float
    peak_uv: float
    """Signed deviation from the reference; NaN if the reviewer drew it where none is measured."""
    confidence: float = math.nan
    """From 0 to 1, to sort by. It is not a probability."""
    rate_related: bool = False
    """The deviation follows the heart rate, so it may not be ischaemic."""

    # The workstation fills in the rest.
    onset_rate_bpm: float = math.nan
    peak_rate_bpm: float = math.nan
    """The rate at the peak of the deviation, which need not be the highest."""
    rate_before_bpm: float = math.nan
    """The calm rate of the ten minutes before it. The rate often rises before the ST moves."""
    highest_rate_bpm: float = math.nan
    """From a minute before its start to its end."""
    area_uv_s: float = math.nan
    shape: str = ""
    shape_shares: Mapping[str, float] = field(default_factory=dict)
    status: Status = "detected"
    reason: str = ""
    """Why the reviewer rejected it, or the method set it aside."""
    note: str = ""

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


@dataclass(frozen=True, kw_only=True)
class AxisShift:
    """A step of the ST level together with the QRS shape: posture, not ischaemia."""

    lead: int
    time_s: float
    step_uv: float


@dataclass(frozen=True, kw_only=True, eq=False)
class StFindings:
    reference_uv: Floats
    """(leads, trend points): the level that deviation is measured from."""
    episodes: tuple[Episode, ...]
    shifts: tuple[AxisShift, ...] = ()
    set_aside: tuple[Episode, ...] = ()
    """Deviations that are only possible episodes, each with its `reason`: the harmless cause
    that it is taken for, or the limit that it falls short of."""
    reference_s: tuple[float, float] | None = None
    """The span that the reference level comes from, when it is one span throughout."""
