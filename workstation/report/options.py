"""What can be chosen about a report. The window reads this without loading matplotlib."""

from dataclasses import dataclass
from typing import Literal

Paper = Literal["A4", "Letter"]
PAPERS_MM: dict[Paper, tuple[float, float]] = {"A4": (210, 297), "Letter": (215.9, 279.4)}
MOST_EPISODES_SHOWN = 60


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    paper: Paper = "A4"
    anonymous: bool = False
    every_episode: bool = False
    """Print the ECG of each episode, even when there are more than `MOST_EPISODES_SHOWN`."""
