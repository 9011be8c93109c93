"""What can be chosen about a report. The window reads this without loading matplotlib."""

from dataclasses import dataclass, field
from typing import Literal

from workstation.report.letterhead import Letterhead

Paper = Literal["A4", "Letter"]
PAPERS_MM: dict[Paper, tuple[float, float]] = {"A4": (210, 297), "Letter": (215.9, 279.4)}
MOST_EPISODES_SHOWN = 6


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    paper: Paper = "A4"
    anonymous: bool = False
    every_episode: bool = False
    """Print the ECG of each ST episode in each lead, and not just of the worst few."""
    letterhead: Letterhead = field(default_factory=Letterhead)
