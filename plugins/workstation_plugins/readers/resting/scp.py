"""SCP-ECG, the European standard for resting ECGs (EN 1064)."""

import struct
from binascii import crc_hqx
from collections.abc import Iterator
from datetime import date, datetime, time
from enum import IntEnum
from pathlib import Path

import numpy as np

from workstation import InputError, Ints, Patient, Reader, Source
from workstation_plugins.readers.binary import decoded, head, read_whole, reporting_damage
from workstation_plugins.readers.dates import real_date, real_start
from workstation_plugins.readers.resting import huffman
from workstation_plugins.readers.resting.details import LEAD_CODES, patient_of
from workstation_plugins.readers.resting.traces import Trace, source_of

_MOST_BYTES = 1 << 26
_POINTERS_AT = 6
_SECTION_HEADER_BYTES = 16
_BEAT_IS_SUBTRACTED = 1


class _Section(IntEnum):
    PATIENT = 1
    HUFFMAN_TABLES = 2
    LEADS = 3
    BEAT_PLACES = 4
    REFERENCE_BEAT = 5
    RHYTHM = 6


class _Tag(IntEnum):
    LAST_NAME = 0
    FIRST_NAME = 1
    IDENTIFIER = 2
    SECOND_LAST_NAME = 3
    AGE = 4
    BORN = 5
    SEX = 8
    DAY = 25
    CLOCK = 26
    END = 255


class ScpReader(Reader):
    """SCP-ECG, with Huffman codes, differences and reference beats, but not bimodal compression."""

    name = "scp"

    def recognises(self, path: Path) -> bool:
        return head(path, 22)[16:] == b"SCPECG"

    def open(self, path: Path, fs_hz: float | None) -> Source:
        content = read_whole(path, _MOST_BYTES)
        with reporting_damage("SCP-ECG"):
            checksum, size = struct.unpack_from("<HI", content)
            sections = _sections(content)
            if not {_Section.LEADS, _Section.RHYTHM} <= sections.keys():
                raise InputError("the file holds no rhythm strip")
            traces, warnings = _traces(sections)
            started, patient = _details(dict(_fields(sections.get(_Section.PATIENT, b""))))
        if checksum != crc_hqx(content[2:size], 0xFFFF):
            warnings.append("The file fails its checksum: its samples or patient may be damaged.")
        return source_of(path, [traces], started=started, patient=patient, warnings=warnings)


def _sections(content: bytes) -> dict[int, bytes]:
    """By number, without their headers. Section 0 says where the others lie."""
    (size,) = struct.unpack_from("<I", content, _POINTERS_AT + 4)
    pointers = content[_POINTERS_AT + _SECTION_HEADER_BYTES : _POINTERS_AT + size]
    places = {n: (at - 1, size) for n, size, at in struct.iter_unpack("<HII", pointers) if size}
    return {
        number: content[at + _SECTION_HEADER_BYTES : at + size]
        for number, (at, size) in places.items()
        if number <= max(_Section)
    }


def _traces(sections: dict[int, bytes]) -> tuple[list[Trace], list[str]]:
    lead_count, flags = sections[_Section.LEADS][:2]
    leads = list(struct.iter_unpack("<IIB", sections[_Section.LEADS][2 : 2 + 9 * lead_count]))
    lengths = [max(last - first + 1, 0) for first, last, _ in leads]
    step_nv, interval_us, _, is_bimodal = struct.unpack_from("<HHBB", sections[_Section.RHYTHM])
    if is_bimodal:
        raise InputError("SCP-ECG with bimodal compression is not read: export it without loss")
    rhythm = _samples(sections, _Section.RHYTHM, lengths)
    if flags & _BEAT_IS_SUBTRACTED:
        rhythm = _with_beats(sections, rhythm, [first for first, _, _ in leads])
        step_nv = min(step_nv, 1)
    earliest = min(first for first, _, _ in leads)
    fs_hz = 1e6 / interval_us
    traces = [
        Trace(
            name=LEAD_CODES.get(code, f"ECG {n + 1}"),
            counts=counts,
            fs_hz=fs_hz,
            unit="nV",
            per_count=step_nv,
            start_s=(first - earliest) / fs_hz,
        )
        for n, ((first, _, code), counts) in enumerate(zip(leads, rhythm, strict=True))
    ]
    short = [t.name for t, length in zip(traces, lengths, strict=True) if len(t.counts) < length]
    return traces, [f"The file is cut short in {', '.join(short)}."] if short else []


def _samples(sections: dict[int, bytes], number: _Section, lengths: list[int]) -> list[Ints]:
    """Each lead of the rhythm or of the reference beat, which are laid out alike."""
    section, coding = sections[number], sections.get(_Section.HUFFMAN_TABLES)
    tables = huffman.read_tables(coding) if coding else None
    order, at = section[4], 6 + 2 * len(lengths)
    if order > 2:
        raise ValueError("no such difference")
    leads, sizes = [], struct.unpack(f"<{len(lengths)}H", section[6:at])
    for size, length in zip(sizes, lengths, strict=True):
        content, at = section[at : at + size], at + size
        if tables:
            values = huffman.decode(content, tables, length)
        else:
            values = np.frombuffer(content, "<i2", min(len(content) // 2, length)).astype(np.int64)
        if order == 2:  # the first two values are samples, and the rest second differences
            values[1:2] -= 2 * values[:1]
        for _ in range(order):
            values = values.cumsum()
        leads.append(values)
    return leads


def _with_beats(sections: dict[int, bytes], rests: list[Ints], firsts: list[int]) -> list[Ints]:
    """In nV: what is left of the rhythm, plus the reference beat wherever it was subtracted."""
    rest_nv, interval_us = struct.unpack_from("<HH", sections[_Section.RHYTHM])
    beat_nv, beat_interval_us = struct.unpack_from("<HH", sections[_Section.REFERENCE_BEAT])
    if beat_interval_us != interval_us:
        raise InputError("its reference beat and its rhythm differ in rate, which is not read")
    section = sections[_Section.BEAT_PLACES]
    length_ms, own_fiducial, count = struct.unpack_from("<HHH", section)
    length = -(-length_ms * 1000 // interval_us)
    beats = _samples(sections, _Section.REFERENCE_BEAT, [length] * len(rests))
    places = list(struct.iter_unpack("<HIII", section[6 : 6 + 14 * count]))
    leads = [rest * rest_nv for rest in rests]
    for lead, beat, first in zip(leads, beats, firsts, strict=True):
        for beat_type, start, fiducial, end in places:
            # Samples are numbered from 1, and only beats of type 0 were subtracted.
            start, stop = max(start, first), min(end + 1, first + len(lead))
            if beat_type == 0 and start < stop:
                at = own_fiducial - 1 + start - fiducial
                if not 0 <= at <= len(beat) - (stop - start):
                    raise ValueError("beyond the reference beat")
                lead[start - first : stop - first] += beat[at : at + stop - start] * beat_nv
    return leads


def _fields(section: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 3 <= len(section) and section[at] != _Tag.END:
        tag, size = struct.unpack_from("<BH", section, at)
        yield tag, section[at + 3 : at + 3 + size]
        at += 3 + size


def _details(fields: dict[int, bytes]) -> tuple[datetime | time | None, Patient]:
    def numbers(tag: _Tag, layout: str) -> tuple[int, ...]:
        return struct.unpack_from(layout, fields.get(tag, b"").ljust(4, b"\0"))

    def text(tag: _Tag) -> str:
        return decoded(fields.get(tag, b"").partition(b"\0")[0])

    def day(tag: _Tag) -> date | None:
        return real_date(*numbers(tag, "<HBB"))

    clock = numbers(_Tag.CLOCK, "BBB")
    started = real_start(day(_Tag.DAY), *clock) if _Tag.CLOCK in fields else None
    age, age_unit = numbers(_Tag.AGE, "<HB")
    return started, patient_of(
        names=map(text, (_Tag.FIRST_NAME, _Tag.LAST_NAME, _Tag.SECOND_LAST_NAME)),
        identifier=text(_Tag.IDENTIFIER),
        sex={1: "M", 2: "F"}.get(numbers(_Tag.SEX, "B")[0], ""),
        born=day(_Tag.BORN),
        started=started,
        stated_years=str(age) if age_unit == 1 else "",
    )
