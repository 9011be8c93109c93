"""The data records, placed at their true times."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import ceil, gcd
from pathlib import Path

import numpy as np

from workstation import Floats, InputError, Ints
from workstation_plugins.readers.binary import int24, physical, read_bytes
from workstation_plugins.readers.edf.header import Header, Signal

_ONSET = re.compile(rb"[-+]\d{1,12}(\.\d*)?(?=[\x14\x15])")
_LONGEST_ONSET_BYTES = 64
_LARGE_RECORD_BYTES = 1 << 20
_MOST_OVERLAP = Fraction(1, 10)
"""Of a record. The standard allows none, but recorders drift and round their times."""

_Table = Callable[[int, int], Ints]


@dataclass(frozen=True)
class _Run:
    """Records that follow one another without a gap."""

    first: int
    count: int
    position: Fraction
    """Its start on the timeline, counted in records."""


class Records:
    """A frame is the shortest time that holds a whole number of every signal's samples."""

    def __init__(self, path: Path, header: Header) -> None:
        self._path = path
        self._header = header
        held = (path.stat().st_size - header.size) // header.record_bytes
        self.count = min(held, header.record_count or held)
        self.spare_count = held - self.count
        if self.count == 0:
            raise InputError("the EDF file ends before its first data record is complete")
        self.frames_per_record = gcd(*(signal.samples_per_record for signal in header.signals))
        self.first_onset_s = self._onset_s(0) or Fraction(0)
        self._runs = (
            self._find_runs() if header.is_discontinuous else [_Run(0, self.count, Fraction(0))]
        )
        last = self._runs[-1]
        self.frame_count = ceil(
            max(
                Fraction(self._bounds(last, signal)[1], self.samples_per_frame(signal))
                for signal in header.signals
            )
        )

    def samples_per_frame(self, signal: Signal) -> int:
        return signal.samples_per_record // self.frames_per_record

    def read(self, start: int, stop: int) -> list[Floats]:
        table = cache(self._table)  # the signals share the records that are read
        return [self._read_signal(signal, start, stop, table) for signal in self._header.signals]

    def _read_signal(self, signal: Signal, start: int, stop: int, table: _Table) -> Floats:
        start, stop = (frame * self.samples_per_frame(signal) for frame in (start, stop))
        values = np.full(stop - start, np.nan)
        for run in self._runs[
            bisect_right(
                self._runs, start, key=lambda run: self._bounds(run, signal)[1]
            ) : bisect_right(self._runs, stop - 1, key=lambda run: self._bounds(run, signal)[0])
        ]:
            run_start, run_stop = self._bounds(run, signal)
            first, last = max(start, run_start), min(stop, run_stop)
            to_stored = run.first * signal.samples_per_record - run_start
            digital = self._stored(signal, first + to_stored, last + to_stored, table)
            values[first - start : last - start] = physical(
                digital, signal.zero, signal.steps_per_unit, None
            )
        return values

    @staticmethod
    def _bounds(run: _Run, signal: Signal) -> tuple[int, int]:
        """The samples of the timeline that a run covers."""
        start = round(run.position * signal.samples_per_record)
        return start, start + run.count * signal.samples_per_record

    def _stored(self, signal: Signal, start: int, stop: int, table: _Table) -> Ints:
        """A signal's samples, counted as if there were no gaps."""
        header = self._header
        width = signal.samples_per_record * header.sample_bytes
        start, stop = start * header.sample_bytes, stop * header.sample_bytes
        first, last = start // width, -(-stop // width)
        if header.record_bytes > _LARGE_RECORD_BYTES:  # some writers put hours in one record
            content = b"".join(
                self._slice(n, signal, max(start - n * width, 0), min(stop - n * width, width))
                for n in range(first, last)
            )
        else:
            own = table(first, last)[:, signal.offset : signal.offset + width].tobytes()
            content = own[start - first * width : stop - first * width]
        return int24(content) if header.sample_bytes == 3 else np.frombuffer(content, "<i2")

    def _table(self, first: int, last: int) -> Ints:
        """The bytes of whole records, one a row."""
        size = self._header.record_bytes
        content = read_bytes(self._path, self._offset(first), (last - first) * size)
        return np.frombuffer(content, np.uint8).reshape(-1, size)

    def _offset(self, record: int) -> int:
        return self._header.size + record * self._header.record_bytes

    def _slice(self, record: int, signal: Signal, start: int, stop: int) -> bytes:
        return read_bytes(self._path, self._offset(record) + signal.offset + start, stop - start)

    def _onset_s(self, record: int) -> Fraction | None:
        if not self._header.annotations:
            return None
        timekeeper = self._header.annotations[0]
        size = min(timekeeper.samples_per_record * self._header.sample_bytes, _LONGEST_ONSET_BYTES)
        onset = _ONSET.match(self._slice(record, timekeeper, 0, size))
        return Fraction(onset[0].decode()) if onset else None

    def _position(self, record: int) -> Fraction:
        onset_s = self._onset_s(record)
        if onset_s is None:
            raise InputError(
                f"the EDF+ file has gaps, but record {record + 1} does not give its time"
            )
        return (onset_s - self.first_onset_s) / self._header.record_s

    def _find_runs(self) -> list[_Run]:
        runs = [self._run_from(0)]
        while (first := runs[-1].first + runs[-1].count) < self.count:
            run = self._run_from(first)
            if run.position < runs[-1].position + runs[-1].count - _MOST_OVERLAP:
                raise InputError(f"EDF+ record {first + 1} starts before the previous one ends")
            runs.append(run)
        return runs

    def _run_from(self, first: int) -> _Run:
        """A gap delays every later record, so it can be found without reading them all."""
        position = self._position(first)
        half_sample = Fraction(1, 2 * max(s.samples_per_record for s in self._header.signals))

        def is_displaced(count: int) -> bool:
            return abs(self._position(first + count) - position - count) > half_sample

        remaining, reach = self.count - first, 1
        while reach < remaining and not is_displaced(reach):
            reach *= 2
        count = bisect_left(range(min(reach, remaining)), True, reach // 2 + 1, key=is_displaced)
        return _Run(first, count, position)
