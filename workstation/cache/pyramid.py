"""A signal's minima and maxima in ever larger bins, so that any zoom reads little."""

import h5py
import numpy as np

from workstation.cache import store
from workstation.model.arrays import Floats
from workstation_native import Kernels

_FINEST_BIN = 64
_BIN_GROWTH = 4
_COARSEST_BINS = 512
_WRITTEN_AT_ONCE = 1 << 18
_C = Kernels(__file__)


class Level:
    """Writes the bins of `sizes[1]` samples from those of `sizes[0]`, and feeds the next level."""

    def __init__(self, file: h5py.File, shape: tuple[int, int], sizes: list[int]) -> None:
        (lead_count, sample_count), (finer_size, size) = shape, sizes[:2]
        self._factor = size // finer_size
        bin_count = -(-sample_count // size)
        self._stored = store.sparse(file, f"extremes/{size}", (2, lead_count, bin_count))
        self._filled = 0
        self._waiting: list[Floats] = []
        """Whole bins. A few large writes take much less time than many small ones."""
        self._coarser = Level(file, shape, sizes[1:]) if sizes[2:] else None
        self._unfinished = np.empty((2, lead_count, 0), np.float32)

    def take(self, finer: Floats) -> None:
        # The unfinished bin is topped up on its own, to spare a copy of the whole piece.
        lacking = self._lacking
        head = np.concatenate([self._unfinished, finer[..., :lacking]], -1)
        if head.shape[-1] % self._factor:
            self._unfinished = head
            return
        stop = finer.shape[-1] - (finer.shape[-1] - lacking) % self._factor
        self._unfinished = finer[..., stop:].copy()
        parts = [binned(part, self._factor) for part in (head, finer[..., lacking:stop])]
        self._put(np.concatenate(parts, -1))

    def skip(self, count: int) -> None:
        topping = min(count, self._lacking)
        whole, left_over = divmod(count - topping, self._factor)
        gap = np.full((*self._unfinished.shape[:2], self._factor), np.nan, np.float32)
        self.take(gap[..., :topping])
        self._write()
        self._filled += whole
        if self._coarser:
            self._coarser.skip(whole)
        self.take(gap[..., :left_over])

    def finish(self) -> None:
        self._put(binned(self._unfinished, self._factor))
        self._unfinished = self._unfinished[..., :0]
        self._write()
        if self._coarser:
            self._coarser.finish()

    @property
    def _lacking(self) -> int:
        return -self._unfinished.shape[-1] % self._factor

    def _put(self, extremes: Floats) -> None:
        self._waiting.append(extremes)
        if sum(part.size for part in self._waiting) >= _WRITTEN_AT_ONCE:
            self._write()

    def _write(self) -> None:
        waiting, self._waiting = self._waiting, []
        if waiting and (extremes := np.concatenate(waiting, -1)).shape[-1]:
            self._stored[..., self._filled : self._filled + extremes.shape[-1]] = extremes
            self._filled += extremes.shape[-1]
            if self._coarser:
                self._coarser.take(extremes)


def binned(extremes: Floats, factor: int) -> Floats:
    """(minima and maxima, leads, bins) with `factor` bins made one. NaN only if all are."""
    if factor == 1 or not extremes.shape[-1]:
        return extremes
    bins = np.empty((*extremes.shape[:2], -(-extremes.shape[-1] // factor)), np.float32)
    _C.binned(*extremes, factor, bins)
    return bins


def bin_sizes(sample_count: int) -> list[int]:
    sizes = [_FINEST_BIN]
    while sample_count // sizes[-1] > _COARSEST_BINS:
        sizes.append(sizes[-1] * _BIN_GROWTH)
    return sizes
