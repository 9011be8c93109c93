"""ECG on squared paper, at a scale that a ruler confirms."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workstation.model.arrays import Floats
from workstation.report.sheet import Box, Sheet
from workstation.report.style import GRID_MAJOR, GRID_MINOR, INK

MM_PER_S = 25.0
MM_PER_MV = 10.0
SQUARE_MM = 5


def draw_grid(sheet: Sheet, box: Box, *, calibrated: bool = True) -> None:
    """Without a calibration only time is ruled, so that nobody counts millimetres of height."""
    for step_mm, colour, width_pt in ((1, GRID_MINOR, 0.25), (SQUARE_MM, GRID_MAJOR, 0.4)):
        x = box.left + np.arange(0, box.width + 1e-6, step_mm)
        y = box.top + np.arange(0, box.height + 1e-6, step_mm)
        sheet.line(*_rules(x, box.top, box.bottom), colour, width_pt)
        if calibrated:
            sheet.line(*_rules(y, box.left, box.right)[::-1], colour, width_pt)


def _rules(places: Floats, start: float, end: float) -> tuple[Floats, Floats]:
    return np.repeat(places, 3), np.tile([start, end, np.nan], len(places))


@dataclass(frozen=True)
class Scale:
    """Places a trace in a box: time zero at `left_mm`, and 0 mV at `level_mm`."""

    box: Box
    left_mm: float
    level_mm: float
    mm_per_s: float = MM_PER_S
    mm_per_mv: float = MM_PER_MV

    def x(self, time_s: ArrayLike) -> Floats:
        return self.left_mm + self.mm_per_s * np.asarray(time_s, np.float64)

    def y(self, mv: ArrayLike) -> Floats:
        return self.level_mm - self.mm_per_mv * np.asarray(mv, np.float64)

    def trace(
        self,
        sheet: Sheet,
        time_s: ArrayLike,
        mv: ArrayLike,
        colour: str = INK,
        width_pt: float = 0.6,
    ) -> None:
        """What lies outside the box is cut off, never flattened against its edge."""
        sheet.line(self.x(time_s), self.y(mv), colour, width_pt, within=self.box)
