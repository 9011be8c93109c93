"""Signals on disk, with a pyramid of minima and maxima so that any zoom reads little."""

from pathlib import Path
from typing import Any

import h5py
import numpy as np

from workstation.cache import store
from workstation.errors import DamagedCacheError
from workstation.files import IS_WINDOWS
from workstation.model.arrays import Floats, Ints

_FINEST_BIN = 64
_BIN_GROWTH = 4
_COARSEST_BINS = 512
_CHUNK_VALUES = 1 << 15


class SignalWriter:
    """Takes a signal's pieces in order."""

    def __init__(self, file: h5py.File, lead_count: int, sample_count: int) -> None:
        self._samples = _Appended(file, "mv", (lead_count, sample_count))
        self._bins = _Bins(file, (lead_count, sample_count), [1, *_bin_sizes(sample_count)])

    def append(self, mv: Floats) -> None:
        first, stop = _without_end_gaps(mv)
        self.skip(first)
        self._samples.append(mv[:, first:stop])
        self._bins.take(np.broadcast_to(mv[:, first:stop], (2, len(mv), stop - first)))
        self.skip(mv.shape[1] - stop)

    def skip(self, count: int) -> None:
        """A gap in every lead. It reads as NaN, and takes neither time nor space."""
        self._samples.skip(count)
        self._bins.skip(count)
        if self._samples.is_full:
            self._bins.finish()


class _Bins:
    """One level of the pyramid. It takes the finer level's extremes, and feeds the coarser one."""

    def __init__(self, file: h5py.File, shape: tuple[int, int], sizes: list[int]) -> None:
        (lead_count, sample_count), (finer_size, size) = shape, sizes[:2]
        self._factor = size // finer_size
        self._stored = _Appended(
            file, f"extremes/{size}", (2, lead_count, -(-sample_count // size))
        )
        self._coarser = _Bins(file, shape, sizes[1:]) if sizes[2:] else None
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
        self._stored.skip(whole)
        if self._coarser:
            self._coarser.skip(whole)
        self.take(gap[..., :left_over])

    def finish(self) -> None:
        self._put(binned(self._unfinished, self._factor))
        self._unfinished = self._unfinished[..., :0]
        if self._coarser:
            self._coarser.finish()

    @property
    def _lacking(self) -> int:
        return -self._unfinished.shape[-1] % self._factor

    def _put(self, extremes: Floats) -> None:
        if extremes.shape[-1]:
            self._stored.append(extremes)
            if self._coarser:
                self._coarser.take(extremes)


class StoredSignal:
    """A `Signal` in the cache. It can be sent to another process, which opens the file again."""

    def __init__(self, path: Path, sample_count: int) -> None:
        self.path = path
        self._sample_count = sample_count
        self._file: h5py.File | None = None
        self._datasets: dict[str, h5py.Dataset] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.path, self._sample_count)

    def read(self, start: int, stop: int) -> Floats:
        return self._slice("mv", *clipped(start, stop, self._sample_count))

    def envelope(self, start: int, stop: int, columns: int) -> tuple[Ints, Floats, Floats]:
        start, stop = clipped(start, stop, self._sample_count)
        wanted = max((stop - start) // max(columns, 1), 1)
        stored = max((s for s in _bin_sizes(self._sample_count) if s <= wanted), default=1)
        # Bins lie on a grid of their own size, so that the trace does not shimmer as it scrolls.
        size = wanted // stored * stored
        first = np.arange(start // size * size, stop, size) if stop > start else np.arange(0)
        begin = start // size * size // stored
        end = begin + len(first) * size // stored
        if stored == 1:
            mv = self._slice("mv", begin, end)
            finer = np.broadcast_to(mv, (2, *mv.shape))
        else:
            finer = self._slice(f"extremes/{stored}", begin, end)
        low, high = binned(finer, size // stored)
        return first, low, high

    def _slice(self, name: str, start: int, stop: int) -> Floats:
        try:
            if IS_WINDOWS:  # There, a file that is held open can be neither removed nor rebuilt.
                with store.opened(self.path) as file:
                    return file[name][..., start:stop]
            if name not in self._datasets:
                self._file = self._file or store.opened(self.path)
                self._datasets[name] = self._file[name]
            return self._datasets[name][..., start:stop]
        except store.HDF5_ERRORS as error:
            # With its old handle, the next read would condemn the file that has been rebuilt.
            self._file, self._datasets = None, {}
            store.discard(self.path)
            raise DamagedCacheError("The cache was damaged or cleared: try again") from error


def clipped(start: int, stop: int, sample_count: int) -> tuple[int, int]:
    start = min(max(int(start), 0), sample_count)
    return start, min(max(int(stop), start), sample_count)


def binned(extremes: Floats, factor: int) -> Floats:
    """(minima and maxima, leads, bins) with `factor` bins made one. NaN only if all are."""
    if factor == 1 or not extremes.shape[-1]:
        return extremes
    starts = np.arange(0, extremes.shape[-1], factor)
    low, high = extremes
    return np.stack([np.fmin.reduceat(low, starts, -1), np.fmax.reduceat(high, starts, -1)])


def _without_end_gaps(mv: Floats) -> tuple[int, int]:
    if not mv.size or not np.isnan(mv[:, [0, -1]]).all(axis=0).any():
        return 0, mv.shape[1]
    present = np.flatnonzero(~np.isnan(mv).all(axis=0))
    return (int(present[0]), int(present[-1]) + 1) if len(present) else (0, 0)


def _bin_sizes(sample_count: int) -> list[int]:
    sizes = [_FINEST_BIN]
    while sample_count // sizes[-1] > _COARSEST_BINS:
        sizes.append(sizes[-1] * _BIN_GROWTH)
    return sizes


class _Appended:
    """A dataset that is filled along its last axis."""

    def __init__(self, file: h5py.File, name: str, shape: tuple[int, ...]) -> None:
        *rows, self._length = shape
        chunks = (*rows, min(self._length, _CHUNK_VALUES // int(np.prod(rows))))
        self._dataset = file.create_dataset(
            name, shape, "<f4", chunks=chunks, fletcher32=True, fillvalue=np.nan
        )
        self._filled = 0

    @property
    def is_full(self) -> bool:
        return self._filled == self._length

    def append(self, values: Floats) -> None:
        self._dataset[..., self._filled : self._filled + values.shape[-1]] = values
        self._filled += values.shape[-1]

    def skip(self, count: int) -> None:
        self._filled += count
