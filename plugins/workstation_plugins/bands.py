"""Band-limited copies of a piece at a lower rate, which the beat stages share.

Every filter is finite and centred, and every grid is counted from the recording's start, so
nothing is delayed and the cuts between pieces do not show.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workstation import Ecg, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.shortcuts import held, middle_of_three

_C = Kernels(__file__)
_GROUP, _THINNED_GROUP = 64, 8
"""How many outputs the kernels make at a time."""
_FILTERS_KEPT = 128
_SPIKE_S = 0.005
_SPIKES_FROM_HZ = 100
"""At a lower rate an R wave is a single sample too."""


@dataclass(frozen=True, eq=False)
class Series:
    """Rows of values taken at every `step`-th sample of a recording. Filters give float32."""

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
        columns = np.maximum(self.column(sample) + 0.5, 0)
        return np.minimum(columns, len(self) - 1).astype(np.int64)

    def samples(self) -> Floats:
        return self.sample(np.arange(len(self)))

    def times_s(self) -> Floats:
        return self.samples() / self.ecg_fs_hz

    def at(self, sample: ArrayLike) -> Floats:
        """(rows, ...) values at any of the recording's samples, on lines between the columns."""
        sample = np.asarray(sample)
        if sample.size and not len(self):
            raise IndexError("There are no values to look between")
        found = np.empty((len(self.values), sample.size), np.float32)
        _C.interpolate(self.values, self.first, self.step, sample.ravel(), found)
        return found.reshape(len(found), *sample.shape)

    def spread_over(self, finer: "Series") -> Floats:
        """The nearest value for each column of the series that this one was made from."""
        every = self.step // finer.step
        first = (self.first - finer.first) // finer.step - every // 2
        _C.spread(
            self.values,
            first,
            every,
            spread := np.empty((len(self.values), len(finer) + 3), np.float32),
        )
        return spread[:, :-3]

    def holding(self, values: Floats) -> Self:
        return type(self)(values, self.ecg_fs_hz, self.step, self.first)

    def part(self, row: int, start: int, stop: int) -> Self:
        values = self.values[row : row + 1, start:stop]
        return type(self)(values, self.ecg_fs_hz, self.step, self.first + start * self.step)

    def low_pass(self, high_hz: float, rate_hz: float | None = None) -> Self:
        """Half the amplitude is left at `high_hz`. The new rate is the nearest to `rate_hz`."""
        every = self.count(1 / rate_hz) if rate_hz else 1
        return self.filtered(_kernel(self.fs_hz, None, high_hz), every)

    def low_pass_at(self, columns: Ints, high_hz: float, rate_hz: float) -> Floats:
        """(rows, columns): only the values of `low_pass` that are nearest to some columns."""
        kernel, every = _kernel(self.fs_hz, None, high_hz), self.count(1 / rate_hz)
        lead_in = self.lead_in(every)
        nearest = np.minimum(columns + every // 2, len(self) - 1)
        firsts = (nearest + lead_in) // every * every - (lead_in + len(kernel) // 2)
        values = np.empty((len(self.values), len(columns)), np.float32)
        _C.filter_at(self.values, kernel, firsts, np.empty_like(kernel), values)
        return values

    def high_pass(self, low_hz: float) -> Self:
        return self.filtered(_kernel(self.fs_hz, low_hz, None))

    def band_passes(self, *bands_hz: tuple[float, float]) -> Self:
        """Every row in the first band, then in the next. Gaussian edges do not make a QRS ring."""
        values = np.empty((len(bands_hz), *self.values.shape), np.float32)
        for band_hz, rows in zip(bands_hz, values, strict=True):
            self._filter(_kernel(self.fs_hz, *band_hz), rows)
        return self.holding(values.reshape(-1, len(self)))

    def filtered(self, kernel: Floats, every: int = 1) -> Self:
        """Every `every`-th value under a symmetric kernel. The ends are held."""
        if every == 1:
            self._filter(kernel, values := self._blank(1))
            return self.holding(values)
        values = self._thinned(kernel, len(kernel) // 2, every)
        first = self.first - self.lead_in(every) * self.step
        return type(self)(values, self.ecg_fs_hz, self.step * every, first)

    def blocks(self, duration_s: float) -> Self:
        """The values as (rows, columns of a block, blocks). The ends are held."""
        lead_in = self.lead_in(size := self.count(duration_s))
        padded = held(self.values, lead_in, -(len(self) + lead_in) % size)
        return self.by_block(padded.reshape(len(padded), -1, size).swapaxes(1, 2), size)

    def block_means(self, duration_s: float) -> Self:
        size = self.count(duration_s)
        return self.by_block(self._thinned(np.full(size, 1 / size), 0, size), size)

    def block_maxima(self, duration_s: float) -> Self:
        maxima = self._blank(size := self.count(duration_s))
        _C.block_maxima(self.values, -self.lead_in(size), size, maxima)
        return self.by_block(maxima, size)

    def by_block(self, values: Floats, size: int) -> Self:
        """Holding a value for each block of `size` columns, placed at its middle."""
        first = self.first + (size // 2 - self.lead_in(size)) * self.step
        return type(self)(values, self.ecg_fs_hz, self.step * size, first)

    def lead_in(self, size: int) -> int:
        """How many columns of the first block of `size` lie before this series."""
        return self.first // self.step % size

    def _filter(self, kernel: Floats, filtered: Floats) -> None:
        _C.filter(self.values, kernel, np.empty(len(kernel) + _GROUP, np.float32), filtered)

    def _thinned(self, kernel: Floats, before: int, every: int) -> Floats:
        """Under a kernel that begins so many columns before each block."""
        taps = np.zeros(-(-len(kernel) // 4) * 4, np.float32)
        taps[: len(kernel)] = kernel
        scratch = np.empty(len(taps) + _THINNED_GROUP * every, np.float32)
        values = self._blank(every)
        _C.thin(self.values, taps, -before - self.lead_in(every), every, scratch, values)
        return values

    def _blank(self, size: int) -> Floats:
        """An array for one value a block."""
        count = -(-(len(self) + self.lead_in(size)) // size) if len(self) else 0
        return np.empty((len(self.values), count), np.float32)


@lru_cache(_FILTERS_KEPT)
def _kernel(fs_hz: float, low_hz: float | None, high_hz: float | None) -> Floats:
    kernel = _gaussian(fs_hz / high_hz) if high_hz else np.ones(1)
    if low_hz:
        # What a Gaussian leaves is taken twice, so that nothing of a wandering baseline remains.
        once = -_gaussian(fs_hz / low_hz)
        once[len(once) // 2] += 1
        kernel = np.convolve(np.convolve(once, once), kernel)
    return kernel.astype(np.float32)


def _gaussian(period: float) -> Floats:
    """It leaves half the amplitude of a wave of so many samples."""
    sigma = np.sqrt(2 * np.log(2)) / (2 * np.pi) * period
    reach = int(np.ceil(3 * sigma))
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return kernel / kernel.sum()


def without_spikes(ecg: Ecg) -> Series:
    """The median of three samples 5 ms apart: a pacing spike is under only one of them."""
    if ecg.fs_hz < _SPIKES_FROM_HZ:
        return Series.of(ecg)
    return Series.of(ecg).holding(middle_of_three(ecg.mv, ecg.samples(_SPIKE_S)))
