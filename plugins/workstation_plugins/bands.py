"""Band-limited copies of a piece at a lower rate, which the beat stages share.

Every filter is finite and centred, and every grid is counted from the recording's start, so
nothing is delayed and the cuts between pieces do not show.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from workstation import Ecg, Floats, Ints, known_median

_OUTPUTS_PER_ROW, _THINNED_OUTPUTS_PER_ROW = 32, 8
_CACHED_VALUES = 1 << 15
_SPIKE_S = 0.005
_SPIKES_FROM_HZ = 100
"""At a lower rate an R wave is a single sample too."""


@dataclass(frozen=True, eq=False)
class Series:
    """Rows of values taken at every `step`-th sample of a recording."""

    values: Floats
    ecg_fs_hz: float
    step: int
    first: int
    """The recording's sample under the first column."""

    @classmethod
    def of(cls, ecg: Ecg) -> Self:
        return cls(ecg.mv, ecg.fs_hz, 1, ecg.start)

    def __len__(self) -> int:
        return self.values.shape[-1]

    @property
    def fs_hz(self) -> float:
        return self.ecg_fs_hz / self.step

    def count(self, duration_s: float) -> int:
        return max(1, round(duration_s * self.fs_hz))

    def sample(self, column: ArrayLike) -> Floats:
        return self.first + np.asarray(column) * self.step

    def column(self, sample: ArrayLike) -> Floats:
        return (np.asarray(sample) - self.first) / self.step

    def nearest(self, sample: ArrayLike) -> Ints:
        return (self.column(sample) + 0.5).clip(0, len(self) - 1).astype(np.int64)

    def samples(self) -> Floats:
        return self.sample(np.arange(len(self)))

    def times_s(self) -> Floats:
        return self.samples() / self.ecg_fs_hz

    def at(self, sample: ArrayLike) -> Floats:
        """(rows, ...) values at any of the recording's samples, on lines between the columns."""
        column = np.clip(self.column(sample), 0, len(self) - 1)
        left = column.astype(np.int64)
        before, after = (self.values.take(left + n, axis=1, mode="clip") for n in (0, 1))
        return before + (after - before) * (column - left).astype(np.float32)

    def holding(self, values: Floats) -> Self:
        return replace(self, values=values)

    def low_pass(self, high_hz: float, rate_hz: float | None = None) -> Self:
        """Half the amplitude is left at `high_hz`. The new rate is the nearest to `rate_hz`."""
        every = self.count(1 / rate_hz) if rate_hz else 1
        return self.filtered(self._gaussian(high_hz), every)

    def high_pass(self, low_hz: float) -> Self:
        return self.filtered(self._high_pass(low_hz))

    def band_pass(self, low_hz: float, high_hz: float) -> Self:
        """Each edge is a Gaussian's, so a QRS does not ring."""
        return self.filtered(np.convolve(self._high_pass(low_hz), self._gaussian(high_hz)))

    def filtered(self, kernel: Floats, every: int = 1) -> Self:
        """Every `every`-th value under a symmetric kernel. The ends are held."""
        lead_in = self.first // self.step % every
        count = -(-(len(self) + lead_in) // every)
        width = _OUTPUTS_PER_ROW if every == 1 else _THINNED_OUTPUTS_PER_ROW
        rows, stride = -(-count // width), width * every
        # As a product with a banded matrix this is several times faster than a convolution.
        banded = np.zeros((stride + len(kernel), width), np.float32)
        outputs = np.arange(width)
        banded[outputs * every + np.arange(len(kernel))[:, None], outputs] = kernel[:, None]
        before = len(kernel) // 2 + lead_in
        padded = _held(self.values, before, rows * stride + len(kernel) - before - len(self))
        windows = sliding_window_view(padded, len(banded), axis=1)[:, ::stride]
        values = np.empty((len(padded), rows, width), np.result_type(padded, banded))
        # Windows that do not overlap are a matrix as they lie, so none has to be copied.
        apart = -(-len(banded) // stride)
        for n in range(apart):
            np.matmul(windows[:, n::apart], banded, out=values[:, n::apart])
        values = values.reshape(len(values), -1)
        first = self.first - lead_in * self.step
        return type(self)(values[:, :count], self.ecg_fs_hz, self.step * every, first)

    def blocks(self, duration_s: float) -> Self:
        """The values as (rows, columns of a block, blocks), each block placed at its middle."""
        size = self.count(duration_s)
        lead_in = self.first // self.step % size
        padded = _held(self.values, lead_in, -(len(self) + lead_in) % size)
        values = padded.reshape(len(padded), -1, size).swapaxes(1, 2)
        first = self.first + (size // 2 - lead_in) * self.step
        return type(self)(values, self.ecg_fs_hz, self.step * size, first)

    def _high_pass(self, low_hz: float) -> Floats:
        """What a Gaussian leaves, taken twice, so that nothing of a wandering baseline remains."""
        once = -self._gaussian(low_hz)
        once[len(once) // 2] += 1
        return np.convolve(once, once)

    def _gaussian(self, half_amplitude_hz: float) -> Floats:
        sigma = np.sqrt(2 * np.log(2)) / (2 * np.pi * half_amplitude_hz) * self.fs_hz
        reach = int(np.ceil(3 * sigma))
        kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
        return kernel / kernel.sum()


def without_spikes(ecg: Ecg) -> Series:
    """The median of three samples 5 ms apart: a pacing spike is under only one of them."""
    if ecg.fs_hz < _SPIKES_FROM_HZ:
        return Series.of(ecg)
    apart = ecg.samples(_SPIKE_S)
    padded = _held(ecg.mv, apart, apart)
    before, after = padded[:, : -2 * apart], padded[:, 2 * apart :]
    middle = np.empty(ecg.mv.shape, ecg.mv.dtype)
    # Part by part, so that the three passes stay in the processor's cache.
    for start in range(0, ecg.sample_count, step := _CACHED_VALUES // ecg.lead_count):
        part = np.s_[:, start : start + step]
        low, high = np.minimum(before[part], after[part]), np.maximum(before[part], after[part])
        np.minimum(np.maximum(ecg.mv[part], low, out=low), high, out=middle[part])
    return Series.of(ecg).holding(middle)


def running_median(values: Floats, reach: int) -> Floats:
    """Along each row, of the known values within `reach` columns; NaN where there is none."""
    blank = np.full((len(values), reach), np.nan, values.dtype)
    padded = np.concatenate([blank, values, blank], axis=1)
    return known_median(sliding_window_view(padded, 2 * reach + 1, axis=1))


def _held(values: Floats, before: int, after: int) -> Floats:
    """Each row with its ends repeated: `np.pad` takes longer than filtering a short strip."""
    held = np.empty((len(values), before + values.shape[1] + after), values.dtype)
    stop = before + values.shape[1]
    held[:, :before], held[:, before:stop], held[:, stop:] = values[:, :1], values, values[:, -1:]
    return held
