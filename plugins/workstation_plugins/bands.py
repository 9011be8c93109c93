"""Band-limited copies of a piece at a lower rate, which the beat stages share.

Every filter is finite and centred, and every grid is counted from the recording's start, so
nothing is delayed and the cuts between pieces do not show.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from workstation import Ecg, Floats, Ints, known_median
from workstation_plugins.shortcuts import cut_out, held, middle_of_three, sliding

_OUTPUTS_PER_ROW, _THINNED_OUTPUTS_PER_ROW = 32, 8
_FEW_VALUES = 1 << 15
_FILTERS_KEPT = 128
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
        return self.filtered(_kernel(self.fs_hz, None, high_hz), every)

    def high_pass(self, low_hz: float) -> Self:
        return self.filtered(_kernel(self.fs_hz, low_hz, None))

    def band_pass(self, low_hz: float, high_hz: float) -> Self:
        """Each edge is a Gaussian's, so a QRS does not ring."""
        return self.filtered(_kernel(self.fs_hz, low_hz, high_hz))

    def filtered(self, kernel: Floats, every: int = 1) -> Self:
        """Every `every`-th value under a symmetric kernel. The ends are held."""
        banded = _banded(kernel.astype(np.float32).tobytes(), every)
        lead_in, width = self.first // self.step % every, banded.shape[1]
        count = -(-(len(self) + lead_in) // every)
        rows, stride = -(-count // width), width * every
        firsts = np.arange(rows) * stride - len(kernel) // 2 - lead_in
        values = np.empty((len(self.values), rows, width), np.result_type(self.values, banded))
        is_inside = (firsts >= 0) & (firsts + len(banded) <= len(self))
        is_inside &= len(banded) * rows > _FEW_VALUES
        values[:, ~is_inside] = cut_out(self.values, firsts[~is_inside], len(banded)) @ banded
        if len(inside := np.flatnonzero(is_inside)):
            windows = sliding_window_view(self.values, len(banded), 1)[
                :, firsts[inside[0]] :: stride
            ]
            out = values[:, inside[0] : inside[-1] + 1]
            # Windows that do not overlap are a matrix as they lie, so none has to be copied.
            apart = -(-len(banded) // stride)
            for n in range(apart):
                np.matmul(windows[:, n : len(inside) : apart], banded, out=out[:, n::apart])
        values = values.reshape(len(values), -1)
        first = self.first - lead_in * self.step
        return type(self)(values[:, :count], self.ecg_fs_hz, self.step * every, first)

    def blocks(self, duration_s: float) -> Self:
        """The values as (rows, columns of a block, blocks), each block placed at its middle."""
        size = self.count(duration_s)
        lead_in = self.first // self.step % size
        padded = held(self.values, lead_in, -(len(self) + lead_in) % size)
        values = padded.reshape(len(padded), -1, size).swapaxes(1, 2)
        first = self.first + (size // 2 - lead_in) * self.step
        return type(self)(values, self.ecg_fs_hz, self.step * size, first)


@lru_cache(_FILTERS_KEPT)
def _kernel(fs_hz: float, low_hz: float | None, high_hz: float | None) -> Floats:
    kernel = _gaussian(fs_hz / high_hz) if high_hz else np.ones(1)
    if low_hz:
        # What a Gaussian leaves is taken twice, so that nothing of a wandering baseline remains.
        once = -_gaussian(fs_hz / low_hz)
        once[len(once) // 2] += 1
        kernel = np.convolve(np.convolve(once, once), kernel)
    return kernel


def _gaussian(period: float) -> Floats:
    """It leaves half the amplitude of a wave of so many samples."""
    sigma = np.sqrt(2 * np.log(2)) / (2 * np.pi) * period
    reach = int(np.ceil(3 * sigma))
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return kernel / kernel.sum()


@lru_cache(_FILTERS_KEPT)
def _banded(kernel_bytes: bytes, every: int) -> Floats:
    """The kernel once in each column. A product with this is much faster than a convolution."""
    kernel = np.frombuffer(kernel_bytes, np.float32)
    outputs = np.arange(_OUTPUTS_PER_ROW if every == 1 else _THINNED_OUTPUTS_PER_ROW)
    banded = np.zeros((len(outputs) * every + len(kernel), len(outputs)), np.float32)
    banded[outputs * every + np.arange(len(kernel))[:, None], outputs] = kernel[:, None]
    return banded


def without_spikes(ecg: Ecg) -> Series:
    """The median of three samples 5 ms apart: a pacing spike is under only one of them."""
    if ecg.fs_hz < _SPIKES_FROM_HZ:
        return Series.of(ecg)
    return Series.of(ecg).holding(middle_of_three(ecg.mv, ecg.samples(_SPIKE_S)))


def running_median(values: Floats, reach: int) -> Floats:
    """Along each row, of the known values within `reach` columns; NaN where there is none."""
    blank = np.full((len(values), reach), np.nan, values.dtype)
    padded = np.concatenate([blank, values, blank], axis=1)
    return known_median(sliding(padded, 2 * reach + 1))
