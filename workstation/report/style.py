"""The report's colours and kinds of text. Nothing is told by colour alone: pages get faxed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from workstation.model.episodes import Status

MM_PER_INCH = 25.4
MM_PER_PT = MM_PER_INCH / 72

INK = "#14202b"
MUTED = "#566573"
FAINT = "#9aa7b2"
RULE = "#ccd4db"
TINT = "#f1f4f7"
WHITE = "#ffffff"
ACCENT = "#12507f"
ALERT = "#b3261e"
ALERT_TINT = "#fde7e5"
CAUTION = "#8a5300"
CAUTION_TINT = "#fff4dd"
GOOD = "#1b6b43"
REFERENCE = "#5b9bd0"
"""The reference or resting beat, under the beat that is compared with it."""
UNREADABLE = "#dfe3e7"
GRID_MAJOR = "#eab0ab"
GRID_MINOR = "#f9e3e1"

STATUS_COLOURS: Mapping[Status, str] = {
    "detected": "#b26a00",
    "confirmed": ALERT,
    "changed": ALERT,
    "added": ALERT,
    "rejected": MUTED,
}
EPISODE_TINTS: Mapping[Status, str] = {
    "detected": "#fdebc8",
    "confirmed": "#f9dcd9",
    "changed": "#f9dcd9",
    "added": "#f9dcd9",
    "rejected": TINT,
}


@dataclass(frozen=True)
class TextStyle:
    size_pt: float
    colour: str = INK
    strong: bool = False

    @property
    def line_mm(self) -> float:
        return 1.3 * self.size_pt * MM_PER_PT

    @property
    def baseline_mm(self) -> float:
        """From the top of a line."""
        return 0.97 * self.size_pt * MM_PER_PT

    def coloured(self, colour: str) -> Self:
        return replace(self, colour=colour)


TITLE = TextStyle(20, ACCENT, strong=True)
SECTION = TextStyle(13, ACCENT, strong=True)
HEADING = TextStyle(10.5, ACCENT, strong=True)
FIGURE = TextStyle(17, strong=True)
BODY = TextStyle(9.5)
STRONG = TextStyle(9.5, strong=True)
SMALL = TextStyle(8.5)
SMALL_STRONG = TextStyle(8.5, strong=True)
LABEL = TextStyle(8.5, MUTED)
CAPTION = TextStyle(7.5, MUTED)
CAPTION_STRONG = TextStyle(7.5, MUTED, strong=True)
FINE = TextStyle(6.5, MUTED)
