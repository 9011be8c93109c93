"""Where times, leads and voltages fall on the screen."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from PyQt6.QtCore import QRectF

from workstation.model.arrays import Floats

_Time = TypeVar("_Time", float, Floats)


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """Leads in lanes of equal height, one under another, over one stretch of time."""

    box: QRectF
    leads: tuple[int, ...]
    start_s: float
    px_per_s: float
    px_per_mv: float = 0.0

    @cached_property
    def left(self) -> float:
        return self.box.left()

    @cached_property
    def right(self) -> float:
        return self.box.right()

    @cached_property
    def duration_s(self) -> float:
        return self.box.width() / self.px_per_s

    @cached_property
    def end_s(self) -> float:
        return self.start_s + self.duration_s

    @cached_property
    def lane_px(self) -> float:
        return self.box.height() / len(self.leads)

    def x(self, time_s: _Time) -> _Time:
        return self.left + (time_s - self.start_s) * self.px_per_s

    def time_at(self, x: float) -> float:
        return self.start_s + (x - self.left) / self.px_per_s

    def lane(self, lead: int) -> QRectF:
        top = self.box.top() + self.leads.index(lead) * self.lane_px
        return QRectF(self.box.left(), top, self.box.width(), self.lane_px)

    def lead_at(self, y: float) -> int:
        row = int((y - self.box.top()) // self.lane_px)
        return self.leads[min(max(row, 0), len(self.leads) - 1)]

    def span(self, start_s: float, end_s: float, lead: int | None = None) -> QRectF:
        """What can be seen of a stretch of one lead or of all, at least a pixel wide."""
        rows = self.box if lead is None or len(self.leads) == 1 else self.lane(lead)
        left, right = max(self.x(start_s), self.left - 2), min(self.x(end_s), self.right + 2)
        return QRectF(left, rows.top(), max(right - left, 1.0), rows.height())

    def shows(self, start_s: float, end_s: float) -> bool:
        return start_s <= self.end_s and end_s >= self.start_s
