"""A named figure that a plugin adds to the summary and the report."""

from dataclasses import dataclass, field

import numpy as np

from workstation.model.arrays import Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Measurement:
    name: str
    """Its key among the totals, with the unit: "sdnn_ms"."""
    title: str
    """As in "SDNN"."""
    value: float | None
    """None when it could not be measured."""
    unit: str = ""
    decimals: int = 0
    section: str = ""
    """The heading that it is printed under, as in "Heart rate variability"."""
    is_headline: bool = False
    """Whether it also stands on the report's first page."""
    caution: str = ""
    """Why it is missing, or not to be trusted."""
    at_s: float | None = None
    """A moment whose ECG shows it."""
    course_s: Floats = field(default_factory=lambda: np.empty(0))
    course: Floats = field(default_factory=lambda: np.empty(0))
    """Its value around each of `course_s`, NaN where unknown: a trend, or one for each hour."""
