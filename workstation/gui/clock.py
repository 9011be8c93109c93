"""Times as the reviewer has chosen to see them: by the clock, or from the recording's start."""

import re
from dataclasses import dataclass
from datetime import datetime, time

from workstation import wording
from workstation.errors import InputError

_DAY_S = 86_400
_TYPED = re.compile(r"(?:day\s*(\d+)\s+)?(\d+):([0-5]?\d)(?::([0-5]?\d(?:\.\d+)?))?", re.I)


@dataclass(frozen=True)
class Clock:
    started: datetime | time | None
    """None for elapsed time."""
    duration_s: float

    @property
    def offset_s(self) -> float:
        """What the clock reads at the recording's start."""
        return wording.time_of_day_s(self.started)

    def text(self, time_s: float, *, seconds: bool = True, tenths: bool = False) -> str:
        """With the day, when the same time of day comes twice."""
        text = wording.clock(self.started, time_s, day=self.duration_s > _DAY_S, seconds=seconds)
        return f"{text}.{int((time_s + self.offset_s) * 10 + 1e-5) % 10}" if tenths else text

    def time_of(self, typed: str) -> float:
        """The time from the recording's start of what `text` writes."""
        if not (match := _TYPED.fullmatch(typed.strip())):
            example = self.text(self.duration_s / 2)
            raise InputError(f"Type hours and minutes, with or without seconds, as in {example}")
        day, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        time_s = max(day - 1, 0) * _DAY_S + 3600 * hours + 60 * minutes + seconds - self.offset_s
        if self.started is not None and not day and time_s <= -60:
            time_s += _DAY_S
        if not -60 < time_s <= self.duration_s:
            whole = f"{self.text(0)} to {self.text(self.duration_s)}"
            raise InputError(f"The recording runs from {whole}")
        return max(time_s, 0.0)
