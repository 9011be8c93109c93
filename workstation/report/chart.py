"""A quantity against the recording's time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workstation import wording
from workstation.model.arrays import Floats
from workstation.model.recording import Recording
from workstation.presentation import timeline
from workstation.report.sheet import Box, Sheet
from workstation.report.style import CAPTION, FAINT, INK, RULE

_DOTS_PER_MM = 6
_TIME_LABEL_MM = 12
_VALUE_LABEL_MM = 4.5


@dataclass(frozen=True)
class Chart:
    sheet: Sheet
    box: Box
    recording: Recording
    span_s: tuple[float, float]
    limits: tuple[float, float] = (0, 1)

    def x(self, time_s: ArrayLike) -> Floats:
        return np.interp(np.asarray(time_s, float), self.span_s, (self.box.left, self.box.right))

    def y(self, value: ArrayLike) -> Floats:
        share = (np.asarray(value, float) - self.limits[0]) / (self.limits[1] - self.limits[0])
        return self.box.bottom - share * self.box.height

    def rule_times(self, *, labelled: bool) -> None:
        most = self.box.width / _TIME_LABEL_MM
        for time_s, label in timeline.ticks(self.recording, *self.span_s, most).items():
            x = float(self.x(time_s))
            self.sheet.line(x, [self.box.top, self.box.bottom], RULE, 0.3)
            if labelled:
                self.sheet.text(x, self.box.bottom + 0.6, label, CAPTION, "center")
        self.sheet.rectangle(self.box, edge=FAINT)

    def rule_values(self, *, signed: bool = False) -> None:
        low, high = self.limits
        for value in _round_values(low, high, self.box.height / _VALUE_LABEL_MM):
            y = float(self.y(value))
            self.sheet.line([self.box.left, self.box.right], y, FAINT if value == 0 else RULE, 0.3)
            label = wording.number(value, signed=signed)
            self.sheet.text(self.box.left - 1, y - CAPTION.line_mm / 2, label, CAPTION, "right")

    def shade(self, starts_s: ArrayLike, ends_s: ArrayLike, colour: str) -> None:
        """Bands of the full height. Even the shortest is wide enough to see."""
        starts_s, ends_s = np.atleast_1d(starts_s, ends_s)
        shown = (starts_s < self.span_s[1]) & (ends_s > self.span_s[0])
        left = self.x(starts_s[shown])
        self.bars(left, np.maximum(self.x(ends_s[shown]), left + 0.25), self.box.top, colour)

    def bars(self, left: Floats, right: Floats, top: ArrayLike, colour: str) -> None:
        """Standing on the bottom edge, in the page's millimetres."""
        if len(left):
            tops, floor = np.broadcast_to(top, len(left)), np.full(len(left), self.box.bottom)
            x, y = np.stack([left, left, right, right]), np.stack([floor, tops, tops, floor])
            self.sheet.polygon(x.T.ravel(), y.T.ravel(), colour)

    def plot(
        self, time_s: Floats, values: Floats, colour: str = INK, width_pt: float = 0.6
    ) -> None:
        """Where points crowd, their lowest and highest are drawn, so no peak is lost."""
        shown = slice(*np.searchsorted(time_s, self.span_s))
        time_s, values = time_s[shown], values[shown]
        crowd = int(len(time_s) / (self.box.width * _DOTS_PER_MM))
        if crowd > 2:
            firsts = np.arange(0, len(time_s), crowd)
            extremes = np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)
            time_s, values = np.repeat(time_s[firsts], 2), np.stack(extremes).T.ravel()
        self.sheet.line(self.x(time_s), self.y(values), colour, width_pt, within=self.box)

    def dots(self, time_s: Floats, values: Floats, colour: str = INK) -> None:
        """A point between two unknown ones has no line to show it."""
        x = self.x(time_s)[:, None] + [-0.3, 0.3, np.nan]
        self.sheet.line(x.ravel(), np.repeat(self.y(values), 3), colour, 1.7)


def _round_values(low: float, high: float, most: float) -> range:
    """As many as there is room for, and never just one: that would give no scale."""
    steps = (factor * 10**power for power in range(9) for factor in (1, 2, 5))
    choices = [range(math.ceil(low / step) * step, math.floor(high) + 1, step) for step in steps]
    scales = [values for values in choices if len(values) > 1] or choices[:1]
    return next((values for values in scales if (high - low) / values.step <= most), scales[-1])
