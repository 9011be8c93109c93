"""Counts that pool by adding."""

from dataclasses import dataclass, fields
from typing import Self


@dataclass(frozen=True, eq=False)
class Tally:
    """Adds field by field: `sum(scores, BeatScore())` gives gross figures over records."""

    def __add__(self, other: Self) -> Self:
        names = [field.name for field in fields(self)]
        return type(self)(**{name: getattr(self, name) + getattr(other, name) for name in names})


def share(part: float, whole: float) -> float | None:
    """From 0 to 1; None when there is nothing to take a share of."""
    return float(part / whole) if whole else None
