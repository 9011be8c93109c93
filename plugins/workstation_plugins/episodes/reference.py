"""One lead's reference level."""

from dataclasses import dataclass, replace

import numpy as np

from workstation import AxisShift, Floats, Ints, Trend, known_median
from workstation_plugins.episodes.series import during, points

_LEVEL_S = 30.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Reference:
    uv: Floats
    """At each point of the trend."""
    origin: str
    """Where it comes from, to follow the words "The reference level"."""
    span_s: tuple[float, float] | None = None
    """The span that it was taken from, when it is that level throughout."""
    shifts: tuple[AxisShift, ...] = ()
    conduction_uv: Floats | None = None
    """The part of `uv` that is due to the conduction pattern, where there are several."""


def first_clean(trend: Trend, lead: int) -> Reference:
    clean = np.flatnonzero(~np.isnan(trend.st_uv[lead]))[: points(_LEVEL_S)]
    return _level_of(trend, lead, clean, "is that of the first 30 clean seconds")


def chosen(trend: Trend, lead: int, span_s: tuple[float, float]) -> Reference:
    """The level in the reviewer's span, or next to it in a lead that cannot be read there."""
    clean = np.flatnonzero(~np.isnan(trend.st_uv[lead]))
    span = during(trend, *span_s)
    inside = clean[(clean >= span.start) & (clean < span.stop)]
    if len(inside):
        level = _level_of(trend, lead, inside, "is that of the chosen span")
        return replace(level, span_s=span_s)
    nearest = np.argsort(np.abs(trend.time_s[clean] - sum(span_s) / 2))[: points(_LEVEL_S)]
    origin = "is that of the clean seconds nearest the chosen span, where this lead cannot be read"
    return _level_of(trend, lead, clean[nearest], origin)


def _level_of(trend: Trend, lead: int, used: Ints, origin: str) -> Reference:
    time_s, half_s = trend.time_s[used], Trend.STEP_S / 2
    return Reference(
        uv=np.full(len(trend.time_s), known_median(trend.st_uv[lead, used])),
        origin=origin,
        span_s=(float(time_s.min() - half_s), float(time_s.max() + half_s)),
    )
