"""The rate and the gaps that a column of times shows.

Rows are taken as evenly spaced, because time stamps are rounded, jitter, or repeat for a whole
packet of samples. Only a step much longer than the usual ones is a gap.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from workstation import Bools, Floats, InputError, Ints
from workstation_plugins.readers.dates import DAY_S
from workstation_plugins.readers.text.columns import Role

_MOST_GAPS = 1_000_000
_LONGEST_STALL_ROWS = 64
_ROWS_BETWEEN_CHECKS = 256
_LATEST_FRAME = 2**53
_FINEST_DAYS = 1e-10
"""A spreadsheet keeps 15 digits, of which the day's number takes five."""


class BackwardsError(InputError):
    """A row's time lies well before that of an earlier row."""


@dataclass(frozen=True, kw_only=True)
class Runs:
    """Stretches of rows without a gap."""

    first_rows: Ints
    first_frames: Ints

    def frames(self, rows: Ints) -> Ints:
        run = np.searchsorted(self.first_rows, rows, "right") - 1
        return rows + (self.first_frames - self.first_rows)[run]


WITHOUT_GAPS = Runs(first_rows=np.zeros(1, np.int64), first_frames=np.zeros(1, np.int64))


class Timeline:
    """Takes the times block by block, in any unit, and learns the usual step from the first."""

    def __init__(self, role: Role) -> None:
        self._role = role
        self._row_count = 0
        self._last_time = 0.0
        self._latest = self._elapsed = 0.0
        self._last_change_row = np.nan
        self._usual: _UsualSteps | None = None
        self._even_rows = self._even_time = 0.0
        self._gaps: list[Floats] = [np.zeros((2, 1))]
        self._gap_count = 0
        self._checks: list[Floats] = []
        self.first_time = 0.0

    def add(self, times: Floats) -> None:
        if not len(times):
            return
        if self._row_count == 0:
            self.first_time = self._last_time = times[0]
        rows = self._row_count + np.arange(len(times))
        elapsed = self._elapsed_times(times)
        # Stamps that are a little out of order count as repeated.
        latest = np.maximum.accumulate(np.maximum(elapsed, self._latest))
        steps = np.diff(latest, prepend=self._latest)
        changes = np.flatnonzero(steps)
        if self._usual is None and len(changes):
            self._usual = _UsualSteps.of(steps[changes], len(times))
        longest_step = self._usual.longest_step if self._usual else 0
        if (backwards := np.flatnonzero(latest - elapsed > longest_step)).size:
            row = rows[backwards[0]] + 1
            raise BackwardsError(f"its times go backwards at row {row:,} of samples")
        if len(changes):
            spans = np.diff(rows[changes], prepend=self._last_change_row)
            is_long = steps[changes] > longest_step
            is_even = ~is_long & ~np.isnan(spans)
            self._even_rows += spans[is_even].sum()
            self._even_time += steps[changes][is_even].sum()
            is_gap = is_long & ~self._are_coarse(steps[changes], spans, longest_step)
            self._last_change_row = rows[changes[-1]]
            marks = np.stack([rows[changes], latest[changes]])
            self._gaps.append(marks[:, is_gap])
            self._checks.append(marks[:, ::_ROWS_BETWEEN_CHECKS].copy())
            self._gap_count += int(is_gap.sum())
            if self._gap_count > _MOST_GAPS:
                raise InputError("its times are too uneven for a signal with one sampling rate")
        self._row_count += len(times)
        self._last_time, self._elapsed, self._latest = times[-1], elapsed[-1], latest[-1]

    def _are_coarse(self, steps: Floats, spans: Floats, longest_step: float) -> Bools:
        """Times with a fixed count of digits grow coarser: 999.996, 1000.00, 1000.00, 1000.01."""
        row_step = self.step or 0
        return (spans * row_step > longest_step) & (steps <= (2 * spans + 1) * row_step)

    def _elapsed_times(self, times: Floats) -> Floats:
        """From the first row, across midnight and a counter's return to zero."""
        steps = np.diff(times, prepend=self._last_time)
        if self._role is Role.COUNTER:
            turns = np.where(steps < 0, 1 - steps, 0)
        elif self._role is Role.STAMP:
            turns = np.where((steps < -DAY_S / 2) & (steps >= -DAY_S), DAY_S, 0)
        else:
            turns = np.zeros(len(times))
        return times - self._last_time + self._elapsed + turns.cumsum()

    @property
    def step(self) -> float | None:
        """The mean time from one row to the next."""
        return self._even_time / self._even_rows if self._even_rows else None

    def rate_hz(self, unit_s: float) -> float | None:
        """The roundest rate that the times allow: stamps rounded to 1 ms still give 360 Hz."""
        if self.step is None or self._usual is None:
            return None
        measured_hz = 1 / (self.step * unit_s)
        stamp_error = max(self._usual.stamp_error, _FINEST_DAYS if unit_s == DAY_S else 0)
        tolerance = stamp_error * sqrt(self._gap_count + 1) / self._even_time
        rounded = (round(measured_hz, decimals) for decimals in range(4))
        return next(
            (hz for hz in rounded if hz and abs(hz / measured_hz - 1) <= tolerance), measured_hz
        )

    def runs(self, step: float) -> Runs:
        """Each run starts at its own time, so that errors do not add up from gap to gap."""
        first_rows, elapsed = np.concatenate(self._gaps, axis=1)
        delays = np.minimum(np.round(elapsed / step), _LATEST_FRAME) - first_rows
        gaps_before = np.arange(len(delays))  # each is at least one frame long
        delays = np.maximum.accumulate(delays - gaps_before) + gaps_before
        return Runs(
            first_rows=first_rows.astype(np.int64),
            first_frames=(first_rows + delays).astype(np.int64),
        )

    def worst_error_frames(self, runs: Runs, step: float) -> float:
        """How far a row lies from its stamp, beyond what their coarseness explains."""
        if self._usual is None:
            return 0
        rows, elapsed = np.concatenate(self._checks, axis=1)
        errors = np.abs(runs.frames(rows.astype(np.int64)) - elapsed / step)
        return float(errors.max() - self._usual.longest_step / step)


@dataclass(frozen=True)
class _UsualSteps:
    """How the times advance where there is no gap."""

    stamp_error: float
    """How far off one stamp may be."""
    longest_step: float
    """A longer one is a gap."""

    @classmethod
    def of(cls, steps: Floats, row_count: int) -> "_UsualSteps":
        low, usual, high = np.quantile(steps, [0.1, 0.5, 0.9], method="lower")
        resolution = _resolution(steps, usual)
        jitter = high - low
        if jitter > max(1.5 * resolution, usual / 4):
            # Stamped on arrival, so a late row is followed by early ones and is no gap.
            mean = np.minimum(steps, 1000 * usual).sum() / row_count
            return cls(jitter, usual + max(3 * jitter, _LONGEST_STALL_ROWS * mean))
        is_rounded = np.mean(np.abs(steps - usual - resolution) < resolution / 4) > 0.01
        slack = max(usual / 2, 1.5 * resolution if is_rounded else 0)
        return cls(resolution + jitter, usual + slack)


def _resolution(steps: Floats, usual: float) -> float:
    """The power of ten to which the times are rounded."""
    for resolution in 10 ** (np.floor(np.log10(usual * 1.01)) - np.arange(4)):
        multiples = steps / resolution
        if np.all(np.abs(multiples - np.round(multiples)) < 0.01):
            break
    return float(resolution)
