"""Signals on disk. A large piece is packed if it can be, and the rest is kept as it is."""

import zlib
from bisect import bisect_right
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import h5py
import numpy as np

from workstation.cache import store
from workstation.cache.open_file import OpenFile
from workstation.cache.packing import Bytes, Packing, Removed, Scale, decoded, encoded
from workstation.cache.pyramid import Level, bin_sizes, binned
from workstation.errors import DamagedCacheError
from workstation.files import IS_WINDOWS
from workstation.model.arrays import Floats, Ints
from workstation.model.recording import Signal

Found = TypeVar("Found")

STORED_FROM_S = 60.0
"""A shorter recording is read and analysed again in the time that storing it would take."""
_WORTH_PACKING_VALUES = 500_000
_PACKINGS_KEPT = 4
_NO_COUNTS = np.empty(0, np.uint8)


class _Entry(NamedTuple):
    """A packed piece. It has a dataset of bytes: any (leads, samples) counts, then its packing."""

    start: int
    stop: int
    offset: int
    """Where those bytes lie in the file."""
    counts_size: int
    size: int
    checksum: int


class SignalWriter:
    """Takes a signal's pieces in order."""

    def __init__(self, file: h5py.File, lead_count: int, sample_count: int) -> None:
        shape = lead_count, sample_count
        self._file = file
        self._mv = store.sparse(file, "mv", shape)
        self._pyramid = Level(file, shape, [1, *bin_sizes(sample_count)])
        self._filled = 0
        self._entries: list[_Entry] = []
        self._scale: Scale | None = None
        self._removed: Removed | None = None

    def append(self, mv: Floats) -> None:
        """Recorded samples."""
        first, stop = _without_end_gaps(mv)
        self.skip(first)
        if not self._is_packed_as_counts(inner := mv[:, first:stop]):
            self._put(inner)
        self._advance(inner)
        self.skip(mv.shape[1] - stop)

    def append_filtered(self, mv: Floats, parent_mv: Floats | None) -> None:
        """What a filter made of the parent signal's samples. Give none if it left them alone."""
        if parent_mv is None:
            self._pack(mv, None)
        elif mv.size >= _WORTH_PACKING_VALUES and (
            removed := Removed.of(parent_mv, mv, self._removed)
        ):
            self._removed = removed
            self._pack(mv, removed)
        else:
            self._put(mv)
        self._advance(mv)

    def skip(self, count: int) -> None:
        """A gap in every lead. It reads as NaN, and takes neither time nor room."""
        if count:
            self._pyramid.skip(count)
            self._move(count)

    def _is_packed_as_counts(self, mv: Floats) -> bool:
        if mv.size < _WORTH_PACKING_VALUES:
            return False
        # While the scale stays the same, equal samples of different pieces stay equal.
        if self._scale is None or (counts := self._scale.counts(mv)) is None:
            self._scale = Scale.guessed(mv)
            if (counts := self._scale.counts(mv)) is None:
                self._scale = None
                return False
        self._pack(mv, self._scale, counts.ravel().view(np.uint8))
        return True

    def _put(self, mv: Floats) -> None:
        self._mv[:, self._filled : self._filled + mv.shape[1]] = mv

    def _pack(self, mv: Floats, packing: Packing, counts: Bytes = _NO_COUNTS) -> None:
        content, start = encoded(packing), self._filled
        packed = self._file.create_dataset(f"packed/{start}", len(counts) + len(content), np.uint8)
        packed[: len(counts)], packed[len(counts) :] = counts, content
        place = packed.id.get_offset(), len(counts), len(packed)
        # HDF5's own checksums need chunks, which are slow, and are worked out on every read.
        checksum = zlib.crc32(content.data, zlib.crc32(counts.data))
        self._entries.append(_Entry(start, start + mv.shape[1], *place, checksum))

    def _advance(self, mv: Floats) -> None:
        if mv.size:
            self._pyramid.take(np.broadcast_to(mv, (2, *mv.shape)))
            self._move(mv.shape[1])

    def _move(self, count: int) -> None:
        self._filled += count
        if self._filled == self._mv.shape[1]:
            self._pyramid.finish()
            entries = np.array(self._entries, np.int64).reshape(-1, len(_Entry._fields))
            facts = {"lead_count": len(self._mv)}
            store.put(self._file.create_group("index"), {"entries": entries}, facts)


class StoredSignal:
    """A `Signal` in the cache. It can be sent to another process, which opens the file again."""

    def __init__(
        self, path: Path, sample_count: int, parent: Signal | None = None, *, is_new: bool = False
    ) -> None:
        """A filtered signal needs the `parent` that it was made from.

        The packed pieces of a file that this process has only just written are not checked.
        """
        self.path = path
        self._sample_count = sample_count
        self._parent = parent
        self._file: OpenFile | None = None
        self._index: tuple[list[_Entry], int] | None = None
        self._packings: dict[_Entry, Packing] = {}
        self._checked: set[tuple[int, _Entry]] = set()
        """The pieces that are known to be whole, each with the inode of its file."""
        if is_new:
            inode = self._from_file(lambda file: file.inode)
            self._checked = {(inode, entry) for entry in self._indexed()[0]}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.path, self._sample_count, self._parent)

    def read(self, start: int, stop: int) -> Floats:
        start, stop = clipped(start, stop, self._sample_count)
        entries, lead_count = self._indexed()
        if not entries:
            return self._columns("mv", start, stop)
        mv = np.empty((lead_count, stop - start), np.float32)
        self._fill(start, mv)
        return mv

    def envelope(self, start: int, stop: int, columns: int) -> tuple[Ints, Floats, Floats]:
        start, stop = clipped(start, stop, self._sample_count)
        wanted = max((stop - start) // max(columns, 1), 1)
        stored = max((s for s in bin_sizes(self._sample_count) if s <= wanted), default=1)
        # Bins lie on a grid of their own size, so that the trace does not shimmer as it scrolls.
        size = wanted // stored * stored
        first = np.arange(start // size * size, stop, size) if stop > start else np.arange(0)
        begin = start // size * size // stored
        end = begin + len(first) * size // stored
        if stored == 1:
            mv = self.read(begin, end)
            finer = np.broadcast_to(mv, (2, *mv.shape))
        else:
            finer = self._columns(f"extremes/{stored}", begin, end)
        low, high = binned(finer, size // stored)
        return first, low, high

    def _indexed(self) -> tuple[list[_Entry], int]:
        """The packed pieces, and the number of leads."""
        if not (index := self._index):
            arrays, facts = self._from_file(lambda file: store.get(file.hdf5["index"]))
            entries = list(map(_Entry._make, arrays["entries"].tolist()))
            self._index = index = entries, facts["lead_count"]
        return index

    def _fill(self, start: int, out: Floats) -> None:
        entries = self._indexed()[0]
        done, stop = start, start + out.shape[1]
        while done < stop:
            n = bisect_right(entries, done, key=lambda entry: entry.stop)
            packed_from = entries[n].start if n < len(entries) else stop
            end = min(stop, packed_from if done < packed_from else entries[n].stop)
            part = out[:, done - start : end - start]
            if done < packed_from:
                part[:] = self._columns("mv", done, end)
            else:
                self._unpack(entries[n], done, part)
            done = end

    def _unpack(self, entry: _Entry, start: int, out: Floats) -> None:
        stop = start + out.shape[1]
        if isinstance(packing := self._packing(entry), Scale):
            counts = self._bytes(entry)[: entry.counts_size].view(np.int16).reshape(len(out), -1)
            packing.to_mv(counts, start - entry.start, out)
            return
        assert self._parent is not None
        if isinstance(self._parent, StoredSignal):
            self._parent._fill(start, out)
        else:
            out[:] = self._parent.read(start, stop)
        if packing:
            packing.subtract_from(out, start - entry.start)

    def _packing(self, entry: _Entry) -> Packing:
        if entry in (kept := self._packings):
            return kept[entry]
        packing = decoded(self._bytes(entry)[entry.counts_size :])
        # It is replaced and never changed, since several threads read.
        self._packings = dict([*kept.items(), (entry, packing)][-_PACKINGS_KEPT:])
        return packing

    def _bytes(self, entry: _Entry) -> Bytes:
        """Mapped only once they have been read and checked: a bad disk would crash a mapping."""

        def take(file: OpenFile) -> Bytes:
            if (file.inode, entry) in self._checked:
                return file.mapped(entry.offset, entry.size)
            packed = file.hdf5[f"packed/{entry.start}"]
            content: Bytes = packed[()]
            if (packed.id.get_offset(), zlib.crc32(content.data)) != (entry.offset, entry.checksum):
                raise ValueError("The piece is not the one that the index lists")
            self._checked.add((file.inode, entry))
            return content

        return self._from_file(take)

    def _columns(self, name: str, start: int, stop: int) -> Floats:
        return self._from_file(lambda file: file.columns(name, start, stop))

    def _from_file(self, take: Callable[[OpenFile], Found]) -> Found:
        try:
            if IS_WINDOWS:  # There, a file that is held open can be neither removed nor rebuilt.
                with closing(OpenFile(self.path)) as file:
                    return take(file)
            self._file = self._file or OpenFile(self.path)
            return take(self._file)
        except store.HDF5_ERRORS as error:
            raise self._discarded() from error

    def _discarded(self) -> DamagedCacheError:
        # With its old handle, the next read would condemn the file that has been rebuilt.
        self._file = self._index = None
        self._packings, self._checked = {}, set()
        store.discard(self.path)
        return DamagedCacheError("The cache was damaged or cleared: try again")


class HeldWriter:
    """Takes a short signal's pieces in order."""

    def __init__(self, lead_count: int, sample_count: int) -> None:
        self.mv = np.full((lead_count, sample_count), np.nan, np.float32)
        self._filled = 0

    def append(self, mv: Floats) -> None:
        self.mv[:, self._filled : self._filled + mv.shape[1]] = mv
        self.skip(mv.shape[1])

    def skip(self, count: int) -> None:
        self._filled += count


@dataclass(frozen=True, eq=False)
class HeldSignal:
    """A short `Signal` in memory."""

    mv: Floats

    def read(self, start: int, stop: int) -> Floats:
        return self.mv[:, slice(*clipped(start, stop, self.mv.shape[1]))].copy()

    def envelope(self, start: int, stop: int, columns: int) -> tuple[Ints, Floats, Floats]:
        start, stop = clipped(start, stop, self.mv.shape[1])
        size = max((stop - start) // max(columns, 1), 1)
        first = np.arange(start // size * size, stop, size) if stop > start else np.arange(0)
        mv = self.read(start // size * size, (start // size + len(first)) * size)
        low, high = binned(np.broadcast_to(mv, (2, *mv.shape)), size)
        return first, low, high


def clipped(start: int, stop: int, sample_count: int) -> tuple[int, int]:
    start = min(max(int(start), 0), sample_count)
    return start, min(max(int(stop), start), sample_count)


def _without_end_gaps(mv: Floats) -> tuple[int, int]:
    if not mv.size or not np.isnan(mv[:, [0, -1]]).all(axis=0).any():
        return 0, mv.shape[1]
    present = np.flatnonzero(~np.isnan(mv).all(axis=0))
    return (int(present[0]), int(present[-1]) + 1) if len(present) else (0, 0)
