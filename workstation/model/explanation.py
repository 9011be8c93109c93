"""A method's inner working as data, for whoever draws it."""

from dataclasses import dataclass
from typing import Literal

from workstation.model.arrays import Floats


@dataclass(frozen=True)
class Focus:
    """What the reader asked about: a moment, from the recording's start, in one lead."""

    time_s: float
    lead: int = 0


@dataclass(frozen=True, eq=False)
class Curve:
    name: str
    x: Floats
    y: Floats
    style: Literal["line", "dashed", "points"] = "line"


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    curves: tuple[Curve, ...]
    y_label: str = ""
    x_label: str | None = None
    """None when x is seconds from the recording's start: such panels share one time axis."""


@dataclass(frozen=True, eq=False)
class Explanation:
    text: str
    """A sentence or two for a cardiologist: what was decided here, and on what grounds."""
    panels: tuple[Panel, ...]
