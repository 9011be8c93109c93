"""The ST level and shape of each lead over a few seconds, as a resting ECG is read."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from workstation.model.arrays import Floats, known_median
from workstation.model.beats import Beats, Shapes, trusted_among

_FEWEST_BEATS = 3


@dataclass(frozen=True, kw_only=True)
class LeadSt:
    lead: int
    level_uv: float
    """Against the PR segment; NaN where too few beats can be trusted."""
    shape: str


def st_by_lead(beats: Beats, level_uv: Floats, shapes: Shapes, rows: slice) -> tuple[LeadSt, ...]:
    """Of the trusted beats among some rows."""
    trusted = trusted_among(beats, *rows.indices(len(beats))[:2])
    found = []
    for lead, (own_uv, names) in enumerate(zip(level_uv[:, rows], shapes[rows].name, strict=True)):
        usable = trusted & np.isfinite(own_uv)
        if usable.sum() < _FEWEST_BEATS:
            found.append(LeadSt(lead=lead, level_uv=math.nan, shape=""))
            continue
        [(shape, _), *_] = Counter(filter(None, names[usable].tolist())).most_common(1) or [("", 0)]
        found.append(LeadSt(lead=lead, level_uv=float(known_median(own_uv[usable])), shape=shape))
    return tuple(found)
