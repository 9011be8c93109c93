"""A header and its files as one timeline."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path

import numpy as np

from workstation import Floats, InputError
from workstation_plugins.readers.binary import cut_short
from workstation_plugins.readers.wfdb.header import Header, SignalLine, read_header
from workstation_plugins.readers.wfdb.matching import MissingFileError, file_beside, matching_file
from workstation_plugins.readers.wfdb.signal_files import SignalFile

_ABSENT = "~"
"""In place of a file's or a segment's name: nothing was recorded."""


@dataclass(frozen=True)
class _Stretch:
    """Where one signal file lies on the timeline, and which channels it fills."""

    start: int
    stop: int
    file: SignalFile
    channels: Sequence[int | None]
    """None for a signal that is left out."""


@dataclass(frozen=True, kw_only=True)
class Record:
    signals: Sequence[SignalLine]
    frame_count: int
    stretches: Sequence[_Stretch]
    """In the order of time. Those of one segment start and stop together."""
    files: Sequence[Path]
    warnings: Sequence[str]

    def read(self, start: int, stop: int) -> list[Floats]:
        found: dict[int, Floats] = {}
        for n in range(
            bisect_right(self.stretches, start, key=lambda stretch: stretch.stop),
            bisect_right(self.stretches, stop - 1, key=lambda stretch: stretch.start),
        ):
            stretch = self.stretches[n]
            first, last = max(start, stretch.start), min(stop, stretch.stop)
            pieces = stretch.file.read(first - stretch.start, last - stretch.start)
            for channel, values in zip(stretch.channels, pieces, strict=True):
                if channel is None:
                    continue
                if (first, last) == (start, stop):
                    found[channel] = values
                    continue
                if channel not in found:
                    found[channel] = self._gap(channel, stop - start)
                at = (first - start) * self.signals[channel].samples_per_frame
                found[channel][at : at + len(values)] = values
        return [
            found[channel] if channel in found else self._gap(channel, stop - start)
            for channel in range(len(self.signals))
        ]

    def _gap(self, channel: int, frames: int) -> Floats:
        return np.full(frames * self.signals[channel].samples_per_frame, np.nan)


def open_record(header: Header) -> Record:
    record = _joined(header) if header.segments else _single(header)
    if record.frame_count == 0 or not record.stretches:
        raise InputError("the record holds no samples")
    return record


def _single(header: Header) -> Record:
    files, warnings = [], []
    for name, group in groupby(enumerate(header.signals), key=lambda entry: entry[1].file):
        channels, signals = zip(*group, strict=True)
        if name != _ABSENT and signals[0].format != 0:
            file, doubts = matching_file(header, signals)
            files.append((file, channels))
            warnings += doubts
    held = max((file.frame_count for file, _ in files), default=0)
    promised = header.frame_count or held
    frame_count = min(held, promised)
    warnings += [
        cut_short(file.path.name, file.frame_count, promised, header.frame_rate_hz)
        for file, _ in files
        if file.frame_count < promised
    ]
    return Record(
        signals=header.signals,
        frame_count=frame_count,
        stretches=[_Stretch(0, frame_count, file, channels) for file, channels in files],
        files=[header.path, *(file.path for file, _ in files)],
        warnings=warnings,
    )


def _joined(header: Header) -> Record:
    """Segments one after another. A first one of no length lays out signals that come and go."""
    has_layout = header.segments[0][1] == 0
    signals: Sequence[SignalLine] = ()
    stretches: list[_Stretch] = []
    files = [header.path]
    warnings: list[str] = []
    missing, changed = [], []
    if has_layout:
        layout = _segment_header(header, header.segments[0][0])
        signals = layout.signals
        files.append(layout.path)
    stop = 0
    for name, frame_count in header.segments:
        start, stop = stop, stop + frame_count
        if name == _ABSENT or frame_count == 0:
            continue
        try:
            segment = _single(replace(_segment_header(header, name), frame_count=frame_count))
        except MissingFileError as error:
            missing.append(error)
            files.append(error.path)  # so that the record is read again when the file turns up
            continue
        signals = signals or segment.signals
        places = _places(segment.signals, signals, name, by_name=has_layout)
        stretches += [
            _Stretch(start, stop, each.file, [places[n] for n in each.channels if n is not None])
            for each in segment.stretches
        ]
        files += segment.files
        warnings += segment.warnings
        changed += [s.name for s, n in zip(segment.signals, places, strict=True) if n is None]
    if missing and not stretches:
        raise missing[0]
    if missing:
        warnings.append(f"Gaps stand for {len(missing)} of the segments, because {missing[0]}.")
    if changed:
        names = ", ".join(dict.fromkeys(changed))
        warnings.append(f"Gaps stand for the segments that change the rate or unit of {names}.")
    return Record(
        signals=signals, frame_count=stop, stretches=stretches, files=files, warnings=warnings
    )


def _segment_header(record: Header, name: str) -> Header:
    path = file_beside(record, f"{name}.hea")
    try:
        segment = read_header(path)
    except InputError as error:
        raise InputError(f"in {path.name}, {error}") from error
    if segment.segments:
        raise InputError(f"segment {name} has segments of its own")
    if segment.frame_rate_hz != record.frame_rate_hz:
        raise InputError(f"segment {name} differs from the record in its sampling rate")
    return segment


def _places(
    signals: Sequence[SignalLine], layout: Sequence[SignalLine], segment: str, *, by_name: bool
) -> list[int | None]:
    """The record's channel for each of a segment's signals; None if its rate or unit differs."""
    free = list(range(len(layout)))
    places = []
    for signal in signals:
        place = next((n for n in free if not by_name or layout[n].name == signal.name), None)
        if place is None:
            raise InputError(f"segment {segment} has a signal that the record does not list")
        expected = layout[place]
        is_alike = (
            signal.samples_per_frame == expected.samples_per_frame and signal.unit == expected.unit
        )
        free.remove(place)
        places.append(place if is_alike else None)
    return places
